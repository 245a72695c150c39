"""The search for a plant's valid solutions when no start leads straight to one, and the verdict if there is none."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from thermoloop.errors import InfeasibleError, InputError, PlantError
from thermoloop.model.names import owner_of
from thermoloop.solver.diagnosis.giving_up import not_found, undetermined, unproven
from thermoloop.solver.diagnosis.limits import Limit, out_of_reach, runaway
from thermoloop.solver.iteration.block import TrialError
from thermoloop.solver.iteration.descent import Landing, descend
from thermoloop.solver.iteration.newton import Stall, log
from thermoloop.solver.search import choice
from thermoloop.solver.search.block_sequence import adopt, cold_pass, review_part, settle, warm_pass
from thermoloop.solver.search.choice import Solution
from thermoloop.solver.search.loosening import runnable, suspects
from thermoloop.solver.search.natural_start import REGARDLESS, from_nature, natural_point, onward
from thermoloop.solver.search.other_roots import beyond_folds
from thermoloop.solver.search.walk import round_a_fold, walk
from thermoloop.solver.system import System
from thermoloop.variables.attribution import blame
from thermoloop.variables.given.cases import Case

FIRST_STARTS, ENOUGH_STARTS, MAX_STARTS, WIDE_STARTS = 2, 6, 16, 48
#: In formulas evaluated, about 20 us each: for the starts, and for trying which given values can yield.
START_WORK, YIELD_WORK = 120_000, 60_000
WIDE_WORK = 4 * START_WORK
MAX_UNKNOWNS_FOR_A_LOOK = 400
MAX_SUSPECTS, MAX_LIMITS = 6, 3


class ColdSearch:
    """The system must be analysed, and hold the given values of the case."""

    def __init__(self, system: System, case: Case) -> None:
        self.system, self.case = system, case
        self.solutions: list[Solution] = []
        #: Whether something is given as standing still, which leaves states open that no search should scatter.
        self.is_idle = False
        self._wanted = {slot: system.live.x[slot] for slot in system.given}
        self._starts = self._start_work = 0
        #: What is wrong with the first solution that was not valid; and whether every solution would share that.
        self._fault: PlantError | None = None
        self._is_certain = False
        #: For a solution that was only one of endlessly many.
        self._undetermined: InputError | None = None
        self._limits: list[Limit] = []
        self._suspects: list[int] = []
        self._yielded: set[int] = set()
        #: The point nearest to a solution, by slot, and how near each start came.
        self._nearest: list[float] = []
        self._distances: list[float] = []

    def by_blocks(self) -> None:
        """The quick way: each block in turn, from the best guess."""
        with self._attempt():
            settle(self.system, cold_pass)
            self._judge()

    def widely(self, start: list[float] | None, own: Callable[[], list[float] | None], explain: bool) -> None:
        """`start` is an earlier solution, and `own` finds one for the plant's own values."""
        self._check_certain()
        earlier = start or own()
        self._restore()
        if earlier:
            self._from_earlier(earlier, walks=explain)
        self._from_nature(FIRST_STARTS)
        if not explain or (start and self._limits and self._limits[0].fault):
            return
        if not self.solutions and not (self._is_certain and self._limits):
            self._by_yielding()
        nearest = self._nearest
        self._from_nature(MAX_STARTS)
        if not (self.solutions or self._limits) and self._nearest is not nearest:
            self._by_yielding()
        if not (self.solutions or self._is_certain) and self._limits and len(self._limits[0].slots) == 1:
            self._by_the_other_branch()

    def look_for_others(self) -> None:
        """At a small share of the cost of the first solution, unless that is an odd one."""
        system, (first, *_) = self.system, self.solutions
        for start in list(beyond_folds(system, first.x)):
            with self._attempt():
                system.load(start)
                settle(system, partial(warm_pass, iterations=8))
                self._judge()
        if len(system.unknowns) > MAX_UNKNOWNS_FOR_A_LOOK:
            return
        was_hard = self._starts > 0
        if was_hard or self._all_odd():
            self._from_nature(self._starts + FIRST_STARTS, until_found=False)
        # A film that follows its flow gives a root with a dead branch, on which a large plant may spend its few starts.
        for starts in range(self._starts + 1, ENOUGH_STARTS + 1):
            if not (was_hard and self._all_odd()):
                break
            self._from_nature(starts, until_found=False, work=WIDE_WORK)

    def _all_odd(self) -> bool:
        return all(choice.is_odd(self.system, solution.x) for solution in self.solutions)

    def look_everywhere(self) -> None:
        self._check_certain()
        self._from_nature(WIDE_STARTS, until_found=False, work=WIDE_WORK)

    def ranked(self) -> list[Solution]:
        """The solutions, the one that is most likely meant first."""
        several = len(self.solutions) > 1
        return sorted(self.solutions, key=partial(choice.demerit, self.system)) if several else self.solutions

    def verdict(self) -> PlantError:
        """Why there is no solution. It is called impossible only on evidence."""
        system = self.system
        if self._undetermined:
            return self._undetermined
        if self._fault and not isinstance(self._fault, InfeasibleError):
            return self._fault
        if self._limits:
            typed = {**system.layout.flowsheet.given, **self.case.typed}
            claim = out_of_reach(system, self._limits, self._wanted, typed, self._suspects, self._fault)
            return unproven(claim) if self._is_weak_evidence() else claim
        if self._fault:
            return self._fault
        self._restore()
        system.load(self._nearest or system.live.x)
        plant = system.whole()
        landing = descend(plant, plant.point(), REGARDLESS._replace(iterations=1, enough=float("inf")))
        return not_found(system, system.blocks, [plant.equations[row] for row in landing.unmet()])

    def _is_weak_evidence(self) -> bool:
        """A path that ends for no reason that shows may only have stalled, and a large plant affords few starts."""
        is_cut_short = self._start_work > START_WORK and self._starts < ENOUGH_STARTS
        is_explained = self._fault or any(limit.fault or runaway(self.system, limit) for limit in self._limits)
        return is_cut_short and not is_explained

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        """What goes wrong in one attempt is noted, and ends only that."""
        try:
            yield
        except Stall as stall:
            if stall.settled and not self._undetermined and self._is_valid():
                self._undetermined = undetermined(self.system, self.system.blocks, stall.block)
        except TrialError:
            pass
        except InputError:
            if not self.solutions:
                raise
        except PlantError as fault:
            log.debug("  not valid: %s", fault)
            self._fault = self._fault or fault

    def _is_valid(self) -> bool:
        try:
            self.system.validity.review(self.system.undetermined)
        except PlantError:
            return False
        return True

    def _judge(self) -> None:
        system = self.system
        found = Solution([], system.validity.review(system.undetermined))
        found.x = list(system.live.x)
        if all(choice.farthest_apart(system, found.x, other.x)[0] > choice.ALIKE for other in self.solutions):
            self.solutions.append(found)

    def _restore(self) -> None:
        for slot, value in self._wanted.items():
            self.system.live.put(slot, value)
        if not self._is_certain:
            self.system.whole().certain.evaluate()

    def _check_certain(self) -> None:
        """A fault in what follows from the given values by formulas alone needs no search."""
        system = self.system
        system.guess_all()
        certain = system.whole().certain
        known, wall = set(certain.slots), None
        try:
            certain.evaluate()
        except TrialError as error:
            known, wall = set(certain.slots[: certain.equations.index(error.equation)]), error
        try:
            review_part(system, [slot for slot in system.unknowns if slot not in known])
        except InfeasibleError as fault:
            self._fault, self._is_certain = fault, True
        if wall and not self._is_certain:
            self._fault = blame(system.layout, wall.equation.owner, wall.equation.label, wall.error)
            self._is_certain = True

    def _land(self, landing: Landing) -> None:
        system = self.system
        if not self._distances or landing.distance < min(self._distances):
            self._nearest = list(system.live.x)
        self._distances.append(landing.distance)
        if landing.solved or (len(self._distances) < 3 and descend(system.whole(), landing.point, REGARDLESS).solved):
            adopt(system)
            self._judge()
        elif system.retrace():
            system.analysed = False
            system.analyse()

    def _from_earlier(self, earlier: list[float], walks: bool) -> None:
        system = self.system
        if not self._is_certain and system.whole().tears:
            with self._attempt():
                system.load(earlier)
                self._restore()
                self._land(onward(system.whole(), system.whole().point()))
        if walks and not self.solutions:
            self._walk(earlier)

    def _walk(self, start: list[float]) -> None:
        outcome = walk(self.system, start, self._wanted)
        if isinstance(outcome, Limit):
            self._limits += [outcome] * bool(outcome.slots)
            self._yielded.update(outcome.slots if len(outcome.slots) == 1 else ())
        elif outcome is not None:
            with self._attempt():
                adopt(self.system)
                self._judge()
        self._restore()

    def _from_nature(self, starts: int, until_found: bool = True, work: int = START_WORK) -> None:
        system = self.system
        while self._starts < starts and not (until_found and self.solutions) and not self._is_certain:
            if not system.whole().tears or (self._starts >= FIRST_STARTS and self._start_work > work):
                return
            # Starts that all end at one point, short of a known limit, would be followed by more of the same.
            same = len(self._distances) > 4 and max(self._distances) <= 1.05 * min(self._distances) + 1e-6
            if until_found and same and self._limits:
                return
            log.debug("the whole plant, from natural start %d", self._starts + 1)
            self._starts, before = self._starts + 1, system.work
            with self._attempt():
                self._restore()
                self._land(from_nature(system, system.whole(), self._starts - 1))
            self._start_work += system.work - before

    def _by_yielding(self) -> None:
        """Let one given value after another yield until the plant can run, and walk it back."""
        system, before = self.system, self.system.work
        movable = self._movable()
        if not movable:
            return
        try:
            if not self._nearest:
                plant = system.whole(movable)
                plant.certain.evaluate()
                plant.evaluate(natural_point(system, plant, 0, held=movable))
            self._suspects, loosened = suspects(system, self._nearest or list(system.live.x), movable)
        except TrialError:
            return
        finally:
            self._restore()
        self._suspects.sort(key=self._innocence)
        # Near a wall the strains may mislead, and then a temperature is the next best bet.
        others = [slot for slot in movable if slot not in self._suspects and system.variables[slot].unit == "K"]
        untried = [
            slot for slot in (*self._suspects[:MAX_SUSPECTS], *others[:MAX_SUSPECTS]) if slot not in self._yielded
        ]
        for tried, slot in enumerate(untried):
            spent = system.work - before > YIELD_WORK * (1 if self._limits else 2)
            if (
                self.solutions
                or len(self._limits) >= MAX_LIMITS
                or (tried and spent)
                or (self._limits and slot in others)
            ):
                break
            self._yielded.add(slot)
            start = runnable(system, loosened, slot)
            self._restore()
            if not (start or self._limits):
                start = runnable(system, None, slot)
            if start:
                self._walk(start)
            self._restore()

    def _by_the_other_branch(self) -> None:
        """A limit bounds only its own branch. If another ends at a limit too, the wider one is the plant's."""
        first, *others = self._limits
        beyond = round_a_fold(self.system, first)
        self._restore()
        if beyond:
            self._limits, (slot,) = [first], first.slots
            self._walk(beyond)
            self._limits = [min(self._limits, key=lambda limit: abs(limit.last[slot] - self._wanted[slot])), *others]

    def _innocence(self, slot: int) -> tuple[bool, bool]:
        """What the user has just changed is the likeliest to be at fault, and what comes from outside the least."""
        name = self.system.given[slot]
        link = self.system.layout.flowsheet.streams.get(owner_of(name))
        return name not in self.case.typed, link is not None and link.source is None

    def _movable(self) -> list[int]:
        """The given slots that the user stated, and that could be a little more or less."""
        system, stated = self.system, {*self.system.layout.flowsheet.given, *self.case.typed}
        return [
            slot
            for slot, name in system.given.items()
            if name in stated and self._wanted[slot] not in (0, *system.variables[slot].bounds)
            if not system.is_tied(slot)
        ]

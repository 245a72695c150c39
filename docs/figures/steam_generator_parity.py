"""Draws docs/images/steam-generator-parity.svg, and prints the errors that the validation page quotes."""

from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import thermoloop as tl

DOCS = Path(__file__).parents[1]
POINTS = DOCS.parent / "tests" / "data" / "steam_generator" / "points.csv"
TITLES = {"calibrated": "Calibrated law, fitted to these points", "physical": "Physical model, nothing fitted"}


def predicted(points: pd.DataFrame, values: dict[str, object]) -> pd.Series:
    plant = tl.load("steam-generator").with_values(values)
    cases = (
        {
            "feed.m": point.feed_flow * 0.998 / 3600,
            "feed.T": point.feed_temperature + 273.15,
            "bank.length_ratio": point.length_ratio,
            "bank.pitch_ratio": point.pitch_ratio if point.length_ratio else "free",
        }
        for point in points.itertuples()
    )
    return pd.Series([3600 * plant.solve(case)["steam.m"] for case in cases])


def main() -> None:
    points = pd.read_csv(POINTS).rename(columns=lambda name: name.split(" [")[0])
    groups = {"plain tube": points.length_ratio == 0, "rings": points.length_ratio > 0}
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "thermoloop", "font.size": 9})
    figure, panels = plt.subplots(1, 2, figsize=(8, 4.1), sharey=True, layout="constrained")
    for axes, (conductance, title) in zip(panels, TITLES.items(), strict=True):
        model = predicted(points, {"bank.conductance": conductance})
        axes.fill_between([4, 12.5], [3.2, 10], [4.8, 15], color="0.93", label="within 20 %")
        axes.axline((0, 0), slope=1, color="0.4", linewidth=0.8)
        for (label, chosen), marker in zip(groups.items(), "so", strict=True):
            error = points.steam_rate_sd[chosen] / 3**0.5
            axes.errorbar(points.steam_rate[chosen], model[chosen], xerr=error, fmt=marker, ms=4, lw=0.6, label=label)
        axes.set(title=title, xlabel="Measured steam, kg/h", xlim=(4, 12.5), ylim=(4, 12.5), aspect="equal")
        for label, chosen in {**groups, "all": points.length_ratio >= 0}.items():
            errors = 100 * (model / points.steam_rate - 1)[chosen]
            print(
                conductance, label, errors.agg(["mean", "min", "max"]).round(1).tolist(), f"{errors.abs().mean():.1f}"
            )
    panels[0].set_ylabel("Model, kg/h")
    panels[1].legend(loc="upper left", frameon=False)
    figure.savefig(DOCS / "images" / "steam-generator-parity.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()

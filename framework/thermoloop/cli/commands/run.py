from thermoloop.cli import options
from thermoloop.cli.output import print_json, print_tables, reporting_errors, say, warn
from thermoloop.plant import load
from thermoloop.report.summary import summary


def command(
    plant: options.PlantArgument,
    values: options.SetOption = None,
    as_json: options.JsonOption = False,
    units: options.UnitsOption = "metric",
    plugins: options.PluginOption = None,
    verbose: options.VerboseOption = False,
) -> None:
    """Solve a plant and print its states, duties and metrics."""
    with reporting_errors(plugins, as_json):
        if verbose:
            options.show_solver_log()
        result = load(plant).solve(options.assignments(values))
        if as_json:
            print_json(
                values=dict(result),
                units={name: result.unit(name) for name in result},
                warnings=result.warnings,
            )
        else:
            say(result.plant.title or plant)
            print_tables(summary(result, units))
            warn(result.warnings)

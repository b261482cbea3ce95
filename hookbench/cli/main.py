"""The `hookbench` command: finds a subcommand by name, and turns failures into messages and exit codes."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

import click

from hookbench import __version__
from hookbench.cli import commands, output
from hookbench.errors import HookbenchError

_INTERRUPTED = 130
_PIPE_CLOSED = 141


class _Commands(click.Group):
    """Imports only the command that runs. A first word that is no command is a path to open."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        files = os.listdir(commands.__path__[0])
        return sorted(file[:-3] for file in files if file.endswith(".py") and file[0] != "_")

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        names = self.list_commands(ctx)
        if not ctx.resilient_parsing and (not args or args[0] not in (*names, "-h", "--help", "--version")):
            if args and not args[0].startswith("-") and not os.path.exists(args[0]):
                from hookbench.text import closest

                near = closest(args[0], names)
                hint = f"Did you mean `hookbench {near}`?" if near else "See `hookbench --help`."
                raise HookbenchError(f"{args[0]}: no such command, folder or file", hint)
            args = ["open", *args]
        return super().parse_args(ctx, args)


@click.group(
    cls=_Commands,
    subcommand_metavar="[PATH | COMMAND [ARGS]...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="hookbench %(version)s")
def hookbench() -> None:
    """See what a hook does before you publish it.

    With no command, opens the workbench on PATH or on the current folder.
    """


def run(args: Sequence[str]) -> int:
    """Run one command line. A command's exit code is what it returns."""
    # Not click's own main(): that exits 1, which here means `fail`, on Ctrl-C and on a closed pipe.
    try:
        try:
            with hookbench.make_context("hookbench", list(args)) as ctx:
                return hookbench.invoke(ctx) or 0
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        usage = getattr(error, "ctx", None)
        problem = HookbenchError(
            error.format_message(), f"See `{usage.command_path} --help`." if usage else ""
        )
    except (KeyboardInterrupt, click.Abort) as interruption:
        with suppress(OSError):
            for line in getattr(interruption, "__notes__", ()):
                output.note((line, "warning"))
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_stdout()
        return _PIPE_CLOSED
    except HookbenchError as error:
        problem = error
    except OSError as error:
        _discard_stdout()
        problem = _system_problem(error)
    except MemoryError:
        problem = HookbenchError("out of memory", "Try a smaller input.")
    output.failure(problem, as_json="--json" in args)
    return problem.exit_code


def _system_problem(error: OSError) -> HookbenchError:
    if isinstance(error, FileNotFoundError) and not error.filename:
        try:
            os.getcwd()
        except FileNotFoundError:
            return HookbenchError("the current folder has been deleted", "Change to a folder that exists.")
    return HookbenchError(f"{error.filename or 'input/output'}: {error.strerror or error}")


def _discard_stdout() -> None:
    """Keep Python from trying the failed stream again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def run_process() -> int:
    """As `run`, for a process that does nothing else."""
    if "_HOOKBENCH_COMPLETE" in os.environ:
        hookbench.main(prog_name="hookbench")
    # Unwinding, as for Ctrl-C, ends child processes and removes temporary files.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    output.prepare_streams()
    return run(sys.argv[1:])

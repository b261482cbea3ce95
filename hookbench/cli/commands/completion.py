import click

from hookbench.cli import output


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print the script that completes commands in your shell.

    \b
    bash:  eval "$(hookbench completion bash)"
    zsh:   eval "$(hookbench completion zsh)"
    fish:  hookbench completion fish | source
    """
    from click.shell_completion import get_completion_class

    completion = get_completion_class(shell)
    assert completion
    output.say(completion(ctx.find_root().command, {}, "hookbench", "_HOOKBENCH_COMPLETE").source())

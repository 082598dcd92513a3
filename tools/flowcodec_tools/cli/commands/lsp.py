import click


@click.command("lsp")
@click.option("--stdio", is_flag=True, help="Changes nothing; some editors always pass it.")
def command(stdio: bool) -> None:
    """Serve an editor, for specs and data files, over standard input and output."""
    from ...lsp.server import serve  # slow to import, and needs an extra

    serve()

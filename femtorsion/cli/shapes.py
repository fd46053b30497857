"""femtorsion shapes"""

import inspect

import click

from femtorsion.cli import output


@click.command("shapes")
@click.argument("name", required=False)
@output.json_option
def command(name: str | None, as_json: bool) -> int:
    """List the named shapes and their keys, or describe one."""
    from femtorsion.shapes.registry import SHAPES, find_shape

    chosen = [find_shape(name)] if name else [SHAPES[key] for key in sorted(SHAPES)]
    if as_json:
        output.print_json(
            {
                shape.name: {
                    "description": inspect.getdoc(shape.function),
                    "required": [key for key, entry in shape.keys.items() if entry.required],
                    "optional": {
                        key: entry.default
                        for key, entry in shape.keys.items()
                        if not entry.required
                    },
                }
                for shape in chosen
            }
        )
        return 0
    lines = []
    for shape in chosen:
        keys = " ".join(key if entry.required else f"[{key}]" for key, entry in shape.keys.items())
        lines += [f"{shape.name} {keys}", f"    {inspect.getdoc(shape.function)}"]
        for key, entry in shape.keys.items() if name else ():
            default = (
                "" if entry.required or entry.default is None else f"; by default {entry.default}"
            )
            lines.append(f"    {key}: {entry.description}{default}")
    lines.append(
        "\nKeys in [brackets] are optional. Any shape also takes center, rotation, G and E."
    )
    output.print_text("\n".join(lines))
    return 0

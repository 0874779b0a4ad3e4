"""The files of an assembly: STEP, bill of materials, pictures, and the files of each made component."""

from collections.abc import Collection, Sequence
from pathlib import Path

from partproof.errors import InputError
from partproof.model.assembly import Component
from partproof.model.shapes import as_shape
from partproof.output.assembly_pictures import colour_of, write_pictures
from partproof.output.bill import write_bill
from partproof.output.cad import write_cad
from partproof.output.names import file_name
from partproof.output.step import Product, write_step_assembly


def write_assembly(
    folder: Path, name: str, components: Sequence[Component], *, exported: Collection[str] = ()
) -> tuple[str, ...]:
    """Write NAME.step, NAME-bom.csv, NAME.png and NAME-exploded.png. Returns warnings for the user.

    Each made component gets its own files under parts/, unless it is among those already `exported`.
    """
    if not components:
        return ()
    products = _products(components)
    stem = file_name(name)
    write_step_assembly(folder / f"{stem}.step", name, products)
    write_bill(folder / f"{stem}-bom.csv", components)
    moves = [component.explode for component in components]
    write_pictures(folder / f"{stem}.png", folder / f"{stem}-exploded.png", products, moves)
    warnings: list[str] = []
    for made in components:
        if not made.bought and made.name not in exported:
            warnings += write_cad(
                folder / "parts", made.name, made.shape, material=made.material, parameters=made.parameters
            )
    return tuple(warnings)


def _products(components: Sequence[Component]) -> list[Product]:
    products: dict[str, Product] = {}
    for number, component in enumerate(components):
        shape = as_shape(component.shape)
        if component.name.casefold() in products:
            raise InputError(
                f"Two components are named {component.name!r}. Rename one, or list one with both locations."
            )
        if not shape.Solids() or not len(component.locations):
            raise InputError(f"Component {component.name!r} needs a solid shape and at least one location.")
        colour = colour_of(component, number)
        products[component.name.casefold()] = Product(component.name, shape, component.locations, colour)
    return list(products.values())

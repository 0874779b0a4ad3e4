"""The bill of materials of an assembly, and its mass."""

from collections.abc import Sequence
from pathlib import Path

from partproof.model.assembly import Component
from partproof.model.shapes import as_shape
from partproof.output.spreadsheet import write_csv


def mass_kg(components: Sequence[Component]) -> float:
    """Of the whole assembly."""
    return sum(len(component.locations) * _mass_of_one(component) for component in components)


def write_bill(path: Path, components: Sequence[Component]) -> None:
    """One row for each component, numbered as in the exploded picture."""
    rows: list[Sequence[object]] = [
        ("item", "name", "quantity", "source", "material", "description", "mass_kg", "total_mass_kg")
    ]
    for item, component in enumerate(components, 1):
        count, mass = len(component.locations), _mass_of_one(component)
        source = "bought" if component.bought else "made"
        material = component.material.name if component.material else ""
        masses = (float(f"{mass:.6g}"), float(f"{count * mass:.6g}"))
        rows.append((item, component.name, count, source, material, component.description, *masses))
    write_csv(path, rows, "utf-8-sig")


def _mass_of_one(component: Component) -> float:
    if component.mass_kg is not None or component.material is None:
        return float(component.mass_kg or 0)
    volume = sum(solid.Volume() for solid in as_shape(component.shape).Solids())
    return volume * component.material.density_kg_m3 * 1e-9

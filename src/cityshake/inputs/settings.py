"""What all sections of a scenario file have in common."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationInfo,
    model_validator,
)

from cityshake.inputs.tables.conditions import ALL_BUT, Condition


def _beside_scenario(path: Any, info: ValidationInfo) -> Any:
    """Paths are relative to the scenario file, and either kind of slash parts their folders."""
    if not isinstance(path, str | os.PathLike):
        return path
    text = os.fspath(path)
    if "://" in text or text.startswith("/vsi"):
        raise ValueError("only files on this computer are read. Download it and give its path")
    folder = (info.context or {}).get("folder", Path())
    given = Path(text.replace("\\", "/"))
    return folder / (given.expanduser() if given.parts[:1] == ("~",) else given)


def _known_encoding(name: str) -> str:
    try:
        "".encode(name)
    except LookupError:
        raise ValueError(f'"{name}" is not an encoding. Try utf-8, cp1252 or cp1253') from None
    return name


def as_list(given: Any) -> Any:
    """Lets one item stand for a list of one."""
    return given if isinstance(given, list | tuple) else [given]


def _no_booleans(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it should be a number")
    return value


def _as_cell(given: Any) -> Any:
    """Numbers, true and false, and lists of them, as a rules file would spell them."""
    parts = as_list(given)
    if not all(isinstance(part, str | int | float) for part in parts):
        raise ValueError('a condition is a value, a list of values, or a range such as "1..3"')
    cell = "|".join(map(str, parts))
    if not (condition := Condition.of(cell.removeprefix(ALL_BUT), ".")):
        raise ValueError("the condition is empty. Give a value, or remove it")
    if condition.fault(cell):
        raise ValueError(f'"{cell}" is not a range such as "..1959" or "1960..1985"')
    return cell


Conditions = dict[str, Annotated[str, BeforeValidator(_as_cell)]]
InputPath = Annotated[Path, BeforeValidator(_beside_scenario)]
Number = Annotated[float, BeforeValidator(_no_booleans)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Frame = Annotated[pd.DataFrame, PlainSerializer(lambda frame: f"{len(frame)} rows in memory")]

SUM_TOLERANCE = 0.011
"""By which shares or weights may miss 1. It lets three of 0.33 pass."""


class Section(BaseModel):
    """A table of the scenario file. An unknown key is an error."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        defer_build=True,
    )

    def keys_in_use(self) -> set[str]:
        """The keys that differ from their defaults."""
        fields = type(self).model_fields
        return {
            key
            for key in self.model_fields_set
            if isinstance(getattr(self, key), pd.DataFrame)
            or getattr(self, key)
            != fields[key].get_default(call_default_factory=True, validated_data={})
        }


class FileSection(Section):
    """A table or layer to read. A bare path, or from Python a bare frame, stands for one."""

    path: InputPath | None = None
    """The file, relative to the scenario file."""
    data: Frame | None = None
    """From Python: a DataFrame or GeoDataFrame in place of a file."""
    layer: str | None = None
    """The layer, where the file has several."""
    sheet: str | None = None
    """The sheet, where a workbook has several."""
    crs: str | int | None = None
    """The coordinate system, such as `"EPSG:4326"`, where the file names none or a wrong one."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """The text encoding, such as `"cp1253"`. Detected by default."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Detected by default."""
    unknown: dict[str, Annotated[list[int | Number | str], BeforeValidator(as_list)]] = {}
    """By column, the values that mean "not known" and are read as blank, such as
    `{ year = [0], storeys = [0, -99] }`."""
    where: Conditions = {}
    """Keeps the rows that meet conditions, spelt as in a rules file:
    `{ use = "house|flats", year = "..1985" }`. `"!= ruin|shed"` keeps all but these, and blanks."""
    x: str | None = None
    """In a table of points, the column of longitude or easting."""
    y: str | None = None
    """In a table of points, the column of latitude or northing."""

    @model_validator(mode="before")
    @classmethod
    def _from_shorthand(cls, given: Any) -> Any:
        if isinstance(given, pd.DataFrame):
            return {"data": given}
        return {"path": given} if isinstance(given, str | os.PathLike) else given

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if not self.has_source and self._needs_source():
            raise ValueError('it needs the key "path"')
        if self.path is not None and self.data is not None:
            raise ValueError('give "path" or "data", not both')
        for key in ("unknown", "where"):
            if not self.has_source and getattr(self, key):
                raise ValueError(f'"{key}" goes in the section that names the file')
        if (self.x is None) != (self.y is None):
            raise ValueError('give both "x" and "y"')
        return self

    @property
    def has_source(self) -> bool:
        """Whether it names a file or holds a frame. Some sections need neither."""
        return self.path is not None or self.data is not None

    def _needs_source(self) -> bool:
        return True


def plain_settings(setting: Any, folder: Path) -> Any:
    """Dumped settings as JSON or TOML can hold them, with paths relative to a folder."""
    if isinstance(setting, dict):
        return {key: plain_settings(value, folder) for key, value in setting.items()}
    if isinstance(setting, list | tuple):
        return [plain_settings(value, folder) for value in setting]
    return relative_path(setting, folder) if isinstance(setting, Path) else setting


def relative_path(path: Path, folder: Path) -> str:
    """Results get passed around, so they do not tell where on a disk the scenario lay."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return path.as_posix()

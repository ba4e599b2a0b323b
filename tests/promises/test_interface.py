"""A program written against a release keeps working."""

from functools import cache
from importlib import import_module
from pkgutil import resolve_name

import pytest
from promises.members import label_breaks, member_breaks
from promises.programs import Program, used
from promises.records import RELEASES, interface
from promises.signatures import signature, signature_breaks

import lecturelib as ll


def each(section):
    """Run a test for every entry that a release recorded in this section."""
    cases = [
        pytest.param(release, name, recorded, id=f"{release}-{name}")
        for release in RELEASES
        for name, recorded in interface(release)[section].items()
    ]
    return pytest.mark.parametrize(("release", "name", "recorded"), cases)


@cache
def program(release):
    return Program(interface(release)["program"])


def test_the_first_release_is_recorded():
    assert "f0f2829" in RELEASES


@each("names")
def test_a_public_name_takes_the_same_arguments(release, name, recorded):
    part, _, last = name.rpartition(".")
    assert last in used(None, part).__all__
    thing = used(None, name)
    if recorded is not None:
        assert signature_breaks(recorded, signature(thing)) == []


@each("modules")
def test_a_public_name_can_be_imported_from_where_it_was(release, name, recorded):
    module = import_module(name)
    for public in recorded:
        assert getattr(module, public.rpartition(".")[2]) is used(None, public)


@pytest.mark.parametrize(
    ("release", "name", "recorded"),
    [
        pytest.param(release, name, kind, id=f"{release}-{name}")
        for release in RELEASES
        for kind in interface(release)["objects"]
        for name in kind["made as"]
    ],
)
def test_what_a_call_returns_keeps_its_members(release, name, recorded):
    thing = program(release)[name]
    assert member_breaks(recorded["members"], thing) == []
    assert recorded["is a"] in [kind.__name__ for kind in type(thing).__mro__]
    assert isinstance(thing, resolve_name(recorded["class"]))


@each("tables")
def test_a_result_keeps_its_rows_and_columns(release, name, recorded):
    for use, shape in recorded.items():
        table = used(program(release)[name], use)
        assert label_breaks(shape["columns"], table.columns) == [], use
        assert label_breaks(shape.get("rows", []), table.index) == [], use


@each("explorers")
def test_an_explorer_starts_wherever_it_could(release, name, recorded):
    explorer = ll.explore(name)
    for control, values in recorded.items():
        for value in values:
            assert explorer.starting_at(**{control: value}).position()[control] in (value, (value,))


@each("exercises")
def test_a_right_answer_stays_right(release, name, recorded):
    assert ll.check(name).status == "unanswered"  # an unknown name is "wrong"
    for answer in recorded:
        verdict = ll.check(name, answer)
        assert verdict.status == "right", verdict.message


@each("simulations")
def test_a_simulation_keeps_its_columns_and_truths(release, name, recorded):
    simulation = used(None, name)
    assert label_breaks(recorded["columns"], simulation.data.columns) == []
    assert set(recorded["truth"]) <= set(simulation.truth)
    assert callable(simulation.curve) or "has a curve" not in recorded


@each("data sets")
def test_a_data_set_keeps_its_columns(release, name, recorded):
    assert name in ll.datasets().index
    assert label_breaks(recorded, ll.load(name).columns) == []


@pytest.mark.parametrize("release", RELEASES)
def test_the_catalogue_and_the_colours_keep_their_keys(release):
    assert label_breaks(interface(release)["catalogue columns"], ll.datasets().columns) == []
    assert set(interface(release)["colours"]) <= set(ll.COLOURS)


@pytest.mark.parametrize("release", RELEASES)
def test_replications_keep_their_names(release, tmp_path, monkeypatch):
    """A known name gets as far as the folder of data, so none has to be computed here."""
    monkeypatch.setenv("LECTURELIB_REFERENCE_DATA", str(tmp_path / "absent"))

    def is_known(name):
        with pytest.raises(ll.InputError) as refusal:
            ll.replicate(name)
        return str(tmp_path / "absent") in str(refusal.value)

    assert not is_known("no-such-table")
    assert [name for name in interface(release)["replications"] if not is_known(name)] == []

import pickle
import re
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from support import GEOMETRIES, classic, solved

import femtorsion as ft
from femtorsion.plotting.canvas import new_figure
from femtorsion.plotting.options import FIELDS


def pixels(ax):
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3]
    return lambda x, y: tuple(image[tuple(ax.transData.transform((x, y)).astype(int)[::-1])])


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("style", ["color", "lines"])
@pytest.mark.parametrize("field", FIELDS)
def test_every_field_draws_within_its_figure_and_changes_nothing_global(field, style):
    before, had_pyplot = dict(matplotlib.rcParams.copy()), "matplotlib.pyplot" in sys.modules
    ax = ft.plot(solved("two_keyways"), field, style=style)
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[..., :3].astype(int)
    assert (np.ptp(image, axis=2).max() > 0) == (style == "color")
    assert all((edge == 255).all() for edge in (image[0], image[-1], image[:, 0], image[:, -1]))
    assert (dict(matplotlib.rcParams.copy()), "matplotlib.pyplot" in sys.modules) == (
        before,
        had_pyplot,
    )


def test_holes_stay_empty_and_are_labelled():
    ax = ft.plot(solved("hollow_ellipse"))
    color = pixels(ax)
    assert color(12, 4) == (255, 255, 255) != color(24, 0)
    assert [text.get_text() for text in ax.texts] == ["Φ₁ = 115.2"]
    assert (ax.get_xlabel(), ax.child_axes[0].get_ylabel(), ax.get_aspect()) == (
        "x (mm)",
        "Φ / Gθ (mm²)",
        1,
    )


def test_contours_are_smooth_on_a_coarse_mesh():
    ax = ft.plot(solved("circle"), levels=[50, 150], style="lines")
    radii = np.hypot(*ax.collections[0].get_paths()[1].vertices[:-1].T)
    assert radii == pytest.approx(10, abs=0.01)


def test_scales():
    signed = ft.plot(solved("ipe300"), "warping").collections[0]
    assert signed.levels[0] == pytest.approx(-signed.levels[-1])
    solution = solved("triangular_hole").with_torque("1 kNm")
    ax = ft.plot(solution, "tau")
    assert ax.collections[0].levels[-1] < 1.2 * solution.tau_away_from_corners
    assert legend(ax)[1] == "sharp corner, τ infinite"


def test_a_shear_centre_outside_the_section_is_in_view():
    ax = ft.plot(solved("slit_tube"), "section")
    assert ax.get_xlim()[0] < -96.9
    assert legend(ax) == ["shear centre", "centroid"]


def test_takes_and_returns_axes_and_prints_names_as_typed():
    ax, name = new_figure(4, 4).subplots(), r"$5 \frac $x^$"
    assert ft.plot(classic("tube").with_name(name), ax=ax) is ax
    ax.figure.canvas.draw()
    assert ax.get_title() == name
    with pytest.raises(ft.InputError, match="solve the section first"):
        ft.plot(classic("tube"), "tau")


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
def test_plot_files(cli, tmp_path, suffix, start):
    assert cli("solve", "ellipse", "width=60", "height=30", "--plot", f"e.{suffix}").status == 0
    assert (tmp_path / f"e.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    "arguments",
    [
        ("member", GEOMETRIES / "members" / "cantilever.toml"),
        ("notch", "groove", "D=48", "d=40", "r=1"),
        ("notch", "shoulder", "D=48", "d=40", "r=0"),
        ("converge", GEOMETRIES / "l_shape.toml", "--steps", 3),
        ("sweep", "keyed_shaft", "diameter=40,44", "fillet=0,1", "--jobs", 1),
        (
            "solve",
            "circle",
            "radius=1",
            "--torque",
            0,
            "--field",
            "flow",
            "--field",
            "tau",
            "--field",
            "boundary",
        ),
    ],
    ids=lambda arguments: arguments[0],
)
def test_other_commands_plot(cli, tmp_path, arguments):
    assert cli(*arguments, "--plot", "p.png").status == 0
    assert (tmp_path / "p.png").stat().st_size > 20_000


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("command", "source", "words"),
    [
        ("solve", "rectangle.toml", ["between 204782", "Hand check", "rectangle series"]),
        ("member", "members/stepped_shaft.toml", ["passes", "J at least", "πD⁴/32", "-2250 N·m"]),
    ],
)
def test_report_is_self_contained_and_escaped(cli, write, tmp_path, command, source, words):
    name = "<script>alert(1)</script>"
    text = re.sub('name = ".*"', f'name = "{name}"', (GEOMETRIES / source).read_text("utf-8"))
    assert cli(command, write("in.toml", text), "--report", "r.html").status == 0
    page = Page((tmp_path / "r.html").read_text("utf-8"))
    assert "script" not in page.tags
    assert len(page.links) > 3
    assert all(link.startswith("data:") for link in page.links)
    assert all(word in page.text for word in (name, ft.__version__, "Method", *words))


def test_notebook_views():
    assert ElementTree.fromstring(classic("bonded_strips")._repr_svg_())[0].get("d").endswith("Z")
    page = Page(pickle.loads(pickle.dumps(solved("tube")))._repr_html_())
    assert "904376" in page.text
    assert "img" in page.tags

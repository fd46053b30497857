import numpy as np
import pytest
from support import has_note

import femtorsion as ft
from femtorsion import shapes

OUTER = [(0, 0), (1200.5, 0), (1200.5, 30.25), (600, 45), (0, 30.25)]
HOLE = [(10, 10), (20.5, 10), (10, 20)]
EXPECTED = shapes.polygon(OUTER) - shapes.polygon(HOLE)


def listing(form="{x},{y}", head="", between="\n\n", loops=(OUTER, HOLE)):
    count = iter(range(1, 99))
    blocks = [
        "\n".join(form.format(x=x, y=y, n=next(count), loop=k) for x, y in loop)
        for k, loop in enumerate(loops, 1)
    ]
    return head + between.join(blocks) + "\n"


VARIANTS = {
    "plain": listing(),
    "comma and space": listing("{x}, {y}"),
    "header": listing(head="x,y\n"),
    "title and comments": listing(head="# from the workshop\nBracket 12, rev 3\n\nX,Y\n"),
    "y first": listing("{y},{x}", "y,x\n"),
    "y and z": listing("7,{x},{y}", "x,y,z\n"),
    "index": listing("{n},{x},{y}"),
    "unnamed index": listing("{n},{x},{y}", ",x,y\n"),
    "labels": listing("P{n}\t{x}\t{y}", "point\tx\ty\n"),
    "flat z": listing("{x} {y} 0"),
    "loop column": listing("{loop},{x},{y}", "loop,x,y\n", "\n"),
    "loop headings": listing("{x} {y}", "outline\n", "\nhole 1\n"),
    "comment between": listing("{x} {y}", "", "\n# the hole\n"),
    "aligned": listing("  {x:12.5E}  {y:12.5E}  ! node"),
    "quoted": listing('"{x}","{y}"'),
    "brackets": listing("({x}, {y}),"),
    "decimal commas": listing("{x};{y}", "sep=;\nx;y\n", "\n;\n").replace(".", ","),
    "tabs and commas": listing("{x}\t{y}").replace(".", ","),
    "thousands": listing('"{x:,}",{y}'),
    "empty cells": listing("{x},{y},,", "", "\n,,,\n") + ",,,\n,,,\n",
    "utf-8 mark": listing(head="x,y\n").encode("utf-8-sig"),
    "utf-16": listing("{x}\t{y}").encode("utf-16"),
    "code page": listing(head="Träger, Maße\n").encode("cp1252"),
    "crlf": listing().replace("\n", "\r\n"),
    "cr": listing().replace("\n", "\r"),
    "cr cr lf": listing().replace("\n", "\r\r\n"),
    "double spaced": listing().replace("\n", "\n\n"),
    "stray row": listing().replace("1200.5,0\n", "1200.5,0\n\n"),
    "closed, no gap": listing(between="\n", loops=[OUTER + OUTER[:1], HOLE + HOLE[:1]]),
    "hole first": listing(loops=[HOLE[::-1], OUTER]),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_as_people_save_them(write, name):
    section = ft.load(write("points.csv", VARIANTS[name]))
    assert (section.area, *section.centroid) == pytest.approx(
        (EXPECTED.area, *EXPECTED.centroid), rel=1e-12
    )


def test_title_and_units_come_from_the_head(write):
    section = ft.load(write("p.txt", listing("{x} {y}", "Bracket\nx (mm) y (mm)\n")))
    assert (section.name, section.units) == ("Bracket", "mm")


def test_separate_parts(write):
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    assert ft.solve(ft.load(write("p.csv", listing(loops=[square, square + 3])))).parts == 2


def test_airfoil_orders_agree(write):
    x = (1 - np.cos(np.linspace(0, np.pi, 12))) / 2
    half = 0.15 * np.sqrt(x) * (1 - x)
    upper, lower = list(zip(x, half, strict=True)), list(zip(x, -0.6 * half, strict=True))
    selig = ft.load(
        write("a.dat", listing("{x:.6f} {y:.6f}", "NACA 2412\n", loops=[upper[::-1] + lower[1:]]))
    )
    assert selig.name == "NACA 2412"
    for head in ("NACA 2412\n 12. 12.\n\n", "2412\n"):
        lednicer = ft.load(write("b.dat", listing("{x:.6f} {y:.6f}", head, loops=[upper, lower])))
        assert lednicer.area == pytest.approx(selig.area, rel=1e-12)
        assert has_note(lednicer, "Lednicer")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0\n5,0\n5,O\n0,5\n", "line 3"),
        ("0,0\n5,0\n5,\n0,5\n", "line 3"),
        ("0,0\n5,0\nnan,nan\n0,5\n", "line 3"),
        ("n/a,0\n5,0\n5,5\n0,5\n", "line 1"),
        ("x y\nabout 0\n5 0\n5 5\n0 5\n", "line 2"),
        ("x,y\n,0\n5,0\n5,5\n0,5\n", "line 2"),
        ("0,0\n5,0\n#DIV/0!,#DIV/0!\n0,5\n", "line 3"),
        ("1O,0\n5,0\n5,5\n0,5\n", "line 1"),
        ("0,0\n5,0\n5,5,5\n0,5\n", "line 3"),
        ("0,0\n5,0\n1e999,5\n0,5\n", "not finite"),
        ("0\t0\n1,250\t0\n0\t5\n", "decimals or thousands"),
        ("0;0\n1,5;0\n0;2.5\n", "decimal point.*decimal comma"),
        ("0,0,3\n5,0,1\n2,5,7\n", "3 vary"),
        ("0,0\n4,-1\n8,0\n\n8,5\n4,6\n0,5\n", "line 5 may or may not end a loop"),
        ("x (mm),y (in)\n0,0\n5,0\n0,5\n", "different units"),
        ("r,theta\n1,0\n2,90\n1,200\n", "theta"),
        ("x,y,bulge\n0,0,1\n2,0,0\n1,2,0\n", "bulge"),
        ("just words\n", "no line holds two numbers"),
        ("0,0\n1,1\n", "no area"),
    ],
)
def test_what_is_ambiguous_or_broken_is_named(write, text, message):
    with pytest.raises(ft.InputError, match=message):
        ft.load(write("p.csv", text))


def test_a_first_point_that_looks_like_an_airfoils_counts(write):
    assert ft.load(write("p.csv", "2,2\n10,2\n10,8\n2,8\n2,2\n")).area == 48

import numpy as np
import pytest

from sim3d.errors import InputError, Sim3dWarning
from sim3d.formats.paths import read_path

POINTS = [[10.5, 20.25], [-3, 0.5], [1200, 7]]
PLAIN = "10.5,20.25\n-3,0.5\n1200,7\n"
GERMAN = "10,5;20,25\r\n-3;0,5\r\n1200;7\r\n"


def read(tmp_path, content):
    file = tmp_path / "path.csv"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_path(file, "P")


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        GERMAN,
        f"\ufeffx,y\n{PLAIN}",
        f"sep=;\nKurve 2, Entwurf;\n;\nX [mm];Y [mm]\n\n{GERMAN};\n",
        f"My curve\n\n{PLAIN}# the end\n",
        f"x,y\nmm,mm\n{PLAIN}",
        GERMAN.replace(";", "\t").encode("utf-16"),
        GERMAN.replace(";", "   "),
        PLAIN.replace(",", ", ").replace("-", "\u2212"),
        '"10,5","20,25"\n-3,"0,5"\n1200,7\n',
        "n,y,x\n1,20.25,10.5\n2,0.5,-3\n3,7,1200\n",
        "x (cm),y (m)\n1.05,0.02025\n-0.3,5e-4\n120,0.007\n",
        "X CM,Y CM\n1.05,2.025\n-0.3,0.05\n120,0.7\n",
        "Y pos,X pos\n20.25,10.5\n0.5,-3\n7,1200\n",
        "t,PosY,PosX,X vel,Y vel\n0,20.25,10.5,1,1\n1,0.5,-3,1,1\n2,7,1200,1,1\n",
        f"foot.x,foot.y\n{PLAIN}",
        f"x_foot,y_foot\n{PLAIN}",
        f"cm.x,cm.y\n{PLAIN}",
        f"x_M,y_M\n{PLAIN}",
        "X M,Y M\n0.0105,0.02025\n-0.003,5e-4\n1.2,0.007\n",
        "foot_y_mm,foot_x_mm\n20.25,10.5\n0.5,-3\n7,1200\n",
        "10.5 mm,20.25 mm\n-3 mm,0.05 cm\n1.2 m,7 MM\n",
        "10,5 mm 20,25 mm\n-3mm 0,5mm\n1200 mm 7 mm\n",
        "(10.5, 20.25)\n(-3, 0.5),\n(1200, 7)\n",
        "(10,5; 20,25)\n(-3; 0,5)\n(1200; 7)\n",
        "[\n[[10.5, 20.25], [-3, 0.5],\n [1200, 7]]\n",
        f"12,05,2024\nx,y\n{PLAIN}",
        f"12,05,2024\n{PLAIN}",
        f"Run,3,12\nx,y\n{PLAIN}",
        "A.x,A.y,P.x [mm],P.y [mm]\n0,0,10.5,20.25\n0,0,-3,0.5\n0,0,1200,7\n",
    ],
)
def test_a_path_reads_the_same_however_it_was_saved(tmp_path, content):
    np.testing.assert_allclose(read(tmp_path, content), POINTS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "fewer than two rows"),
        ("x,y\n1,2\n3,\n5,6\n", "line 3: column 2 is empty"),
        ("x,y\n#N/A,2\n3,4\n5,6\n", "line 2: '#N/A' is not a number"),
        ("nan,2\n3,4\n5,6\n", "line 1: 'nan' is not a number"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "semicolons"),
        ("1,5,2,5\n3,5,4,5\n", "semicolons"),
        ("1,10,20\n2,11,25\n3,15,22\n", "Head them x and y"),
        ("1.200;2,5\n3;4\n", "one decimal mark"),
        ("x [px],y [px]\n1,2\n3,4\n", "column in 'px'"),
        ("1,5, 2\n3,5, 4\n", "line 1: '1,5, 2' seems to have a decimal comma"),
        ("(1, 2)\n(3, 4,5)\n", "line 2: .* decimal comma"),
        ("1,2\nx,y\n3,4\n5,6\n", "line 2: 'x' is not a number"),
        ("1 kg,2 kg\n3,4\n5 kg,6\n", "line 3: '5 kg' is not a number"),
    ],
)
def test_a_doubtful_path_names_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "header",
    [
        "x inch,y inch",
        "X_inches,Y_inches",
        "x in inches,y in inches",
        "XIN,YIN",
        "x,y\nInch,Inch",
        "width (inches),height (inches)",
        "X-coordinate IN,Y-coordinate IN",
        'x",y"',
    ],
)
def test_inches_are_converted_however_they_are_named(tmp_path, header):
    np.testing.assert_allclose(read(tmp_path, f"{header}\n{PLAIN}"), np.multiply(POINTS, 25.4))


@pytest.mark.parametrize("header", ["Units: inches\nx,y", "x [mm],y [in],z"])
def test_numbers_left_in_the_models_unit_beside_another_get_a_note(tmp_path, header):
    with pytest.warns(Sim3dWarning, match="taken in mm"):
        points = read(tmp_path, f"{header}\n" + ("1,2,3\n4,5,6" if "z" in header else "1,2\n4,5"))
    assert list(points[:, 0]) == [1, 4]


def test_three_named_columns_may_be_padded(tmp_path):
    assert read(tmp_path, "x,y,z\n10,100, 5\n20, 90,15").tolist() == [[10, 100, 5], [20, 90, 15]]

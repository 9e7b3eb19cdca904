"""The reading of PrusaSlicer's output. The samples are lines that version 2.5 printed."""

from scripts.slice_kits import complaints, filament, mesh_faults

SOUND = "[a.stl]\nnumber_of_facets = 12\nmanifold = yes\nnumber_of_parts =  1\nvolume = 128.0\n"
PROGRESS = "10 => Processing triangulated mesh\n\nSlicing result exported to a.gcode\n"


def test_a_repaired_mesh_is_a_fault_although_the_slicer_calls_it_manifold():
    assert list(mesh_faults(SOUND)) == []
    assert list(mesh_faults(SOUND + "edges_fixed = 2\n")) == ["edges_fixed = 2"]
    assert list(mesh_faults(SOUND.replace("=  1", "=  2"))) == ["number_of_parts = 2"]
    assert list(mesh_faults("")) == ["the slicer found no mesh"]


def test_whatever_is_not_progress_is_a_complaint():
    warning = "print warning: Empty layer between 2.15 and 4.25."
    assert complaints(PROGRESS) == []
    assert complaints(PROGRESS + warning) == [warning]


def test_filament_is_counted_in_supports_and_off_the_bed():
    gcode = """G1 Z.2 F7800
;TYPE:Perimeter
G1 X10 Y10 E1 ; perimeter
G1 E-2 F2400
G1 X339.375 Y46 F7800
G1 E2 F2400
G1 X340 Y46 E2
;TYPE:Support material
G1 X20 Y10 E4"""
    assert filament(gcode.splitlines()) == {"all": 7, "supports": 4, "off the bed": 2}

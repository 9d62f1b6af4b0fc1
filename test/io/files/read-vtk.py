"""Prints as JSON what VTK's own readers find in the frames of each result folder given."""

import json
import math
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader, vtkXMLRectilinearGridReader

READERS = {".vti": vtkXMLImageDataReader, ".vtr": vtkXMLRectilinearGridReader, ".vtp": vtkXMLPolyDataReader}
complaints = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(complaints)


def arrays(data):
    found = {}
    for k in range(data.GetNumberOfArrays()):
        array = data.GetArray(k)
        values = (array.GetValue(i) for i in range(array.GetNumberOfValues()))
        found[array.GetName()] = [value if math.isfinite(value) else None for value in values]
    return found


def read(path):
    reader = READERS[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    data = reader.GetOutput()
    cells = []
    for k in range(data.GetNumberOfCells()):
        cell = data.GetCell(k)
        ids = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        cells.append({"type": cell.GetClassName(), "ids": ids, "corners": [data.GetPoint(i) for i in ids]})
    return {
        "cells": cells,
        "onCells": arrays(data.GetCellData()),
        "onPoints": arrays(data.GetPointData()),
        "time": arrays(data.GetFieldData())["TimeValue"][0],
    }


def frames(folder):
    # The reader of collections is ParaView's, not VTK's.
    entries = ElementTree.parse(folder / "frames.pvd").iter("DataSet")
    return [{**entry.attrib, **read(folder / entry.get("file"))} for entry in entries]


json.dump({"folders": {name: frames(Path(name)) for name in sys.argv[1:]}, "complaints": complaints.GetOutput()}, sys.stdout)

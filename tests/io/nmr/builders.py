"""Echoes from the textbook equation, and files that hold them as vendors and laboratories do."""

import struct

import numpy as np
import pandas as pd

MD = 2000 + 0.5 * np.arange(12)
BOUND, FREE = np.linspace(0.08, 0.04, 12), np.linspace(0.06, 0.2, 12)
TIMES = 0.6e-3 * np.arange(1, 301)


def echoes(times, parts, noise=0.0, seed=0):
    """`parts` pairs a T2 in s with a volume, or with one for each level."""
    clean = sum(np.multiply.outer(volume, np.exp(-times / t2)) for t2, volume in parts)
    return clean + noise * np.random.default_rng(seed).standard_normal(clean.shape)


def sand(noise=0.001, seed=0):
    """Twelve levels with bound water at 10 ms and free fluid at 150 ms, in v/v."""
    return echoes(TIMES, [(0.01, BOUND), (0.15, FREE)], noise, seed)


def numbered(pattern, values, first=1):
    return {pattern.format(first + index): column for index, column in enumerate(values.T)}


def write_table(path, columns, above=""):
    frame = pd.DataFrame(columns)
    if path.suffix == ".xlsx":
        frame.to_excel(path, index=False)
    else:
        path.write_text(above + frame.to_csv(index=False, lineterminator="\n", float_format="%.7g"))
    return path


def write_las(path, curves, parameters=(), md=MD, version="2.0", depth_unit="M"):
    """`curves` are keyed by MNEMONIC.UNIT, and `parameters` are header lines."""
    three = version == "3.0"
    lines = [
        *("~Version", f"VERS. {version} :", "WRAP. NO :", *["DLM. SPACE :"] * three),
        *("~Well", "NULL. -999.25 :", "WELL. N-1 :"),
        "~Log_Parameter" if three else "~Parameter",
        *(f"{line} :" for line in parameters),
        "~Log_Definition" if three else "~Curve",
        f"DEPT.{depth_unit} :",
        *(f"{name} :" + " {AF;0ms}" * three for name in curves),
        "~Log_Data | Log_Definition" if three else "~ASCII",
    ]
    rows = np.nan_to_num(np.column_stack([md, *curves.values()]), nan=-999.25)
    lines += [" ".join(f"{value:.8g}" for value in row) for row in rows]
    path.write_text("\n".join(lines) + "\n")
    return path


def sand_las(path, parameters=("TE.MS 0.6", "TW.S 10"), **others):
    return write_las(path, numbered("ECHO[{}].PU", 100 * sand()) | others, parameters)


_DOUBLE, _UVARI, _IDENT, _ASCII, _OBNAME = 7, 18, 19, 20, 23  # RP66 representation codes


def _text(text):
    return bytes([len(text)]) + text.encode()


def _name(text):
    return b"\x01\x00" + _text(text)


def _attribute(code, values, unit=""):
    pack = {
        _DOUBLE: struct.Struct(">d").pack,
        _UVARI: lambda number: struct.pack(">H", 0x8000 | number),
        _OBNAME: _name,
    }.get(code, _text)
    return bytes([0x2F, len(values), code]) + _text(unit) + b"".join(map(pack, values))


def _record(kind, body, explicit=True):
    padding = len(body) % 2
    flags = 0x80 * explicit | padding
    segment = struct.pack(">HBB", 4 + len(body) + padding, flags, kind) + body + b"\x01" * padding
    return struct.pack(">HBB", 4 + len(segment), 0xFF, 1) + segment


def _set(kind, name, labels, objects):
    body = b"\xf0" + _text(name) + b"".join(b"\x30" + _text(label) for label in labels)
    for key, attributes in objects.items():
        body += b"\x70" + _name(key) + b"".join(_attribute(*each) for each in attributes)
    return _record(kind, body)


def write_dlis(path, channels, parameters):
    """One frame. Both mappings give (values, unit) for a name; the first channel is the depth."""
    described = {
        name: [(_UVARI, [_DOUBLE]), (_IDENT, [unit]), (_UVARI, [np.size(values[0])])]
        for name, (values, unit) in channels.items()
    }
    frame = {"MAIN": [(_OBNAME, list(channels)), (_IDENT, ["BOREHOLE-DEPTH"])]}
    settings = {name: [(_DOUBLE, [value], unit)] for name, (value, unit) in parameters.items()}
    records = [
        b"   1V1.00RECORD 8192" + b" " * 60,
        _set(0, "FILE-HEADER", ["ID"], {"0": [(_ASCII, ["NMR"])]}),
        _set(1, "ORIGIN", ["WELL-NAME"], {"ORIGIN": [(_ASCII, ["N-1"])]}),
        _set(3, "CHANNEL", ["REPRESENTATION-CODE", "UNITS", "DIMENSION"], described),
        _set(4, "FRAME", ["CHANNELS", "INDEX-TYPE"], frame),
        _set(5, "PARAMETER", ["VALUES"], settings),
    ]
    rows = np.column_stack([values for values, _ in channels.values()]).astype(">f8")
    for number, row in enumerate(rows, 1):
        records.append(_record(0, _name("MAIN") + bytes([number]) + row.tobytes(), explicit=False))
    path.write_bytes(b"".join(records))
    return path

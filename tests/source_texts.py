"""The texts that the package's source can build, read from its syntax."""

import ast
import re
from collections import defaultdict
from itertools import combinations, product

from dampflow.fingerprint import PACKAGE

BLANK = "{}"
"""Stands for any value, or for several in a row."""


def without_repeated_blanks(text):
    return re.sub(r"(\{\})+", BLANK, text)


def source_texts():
    """Each line of each text, and each run of its parts between colons. Docstrings do not count."""
    found = set()
    for path in PACKAGE.rglob("*.py"):
        tree = ast.parse(path.read_bytes())
        assigned = defaultdict(list)
        for node in ast.walk(tree):
            if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
                assigned[node.targets[0].id].append(node.value)
        for node in _strings(tree):
            for line in (line for text in _texts(node, assigned) for line in text.splitlines()):
                parts = without_repeated_blanks(line).split(": ")
                found |= {": ".join(parts[start:end]) for start, end in combinations(range(len(parts) + 1), 2)}
    return found


def _strings(node):
    """The pieces of an f-string are no strings of their own, or words could be added to it unnoticed."""
    if isinstance(node, ast.Constant | ast.JoinedStr | ast.BinOp):
        yield node
    for child in ast.iter_child_nodes(node):
        if not (isinstance(child, ast.Constant) and isinstance(node, ast.JoinedStr | ast.Expr)):
            yield from _strings(child)


def _texts(node, assigned):
    """What an expression may give. A name is left blank, and also followed to what its module assigns to it."""
    match node:
        case ast.Constant(str(text)):
            return {text}
        case ast.JoinedStr(parts):
            return {"".join(texts) for texts in product(*(_texts(part, assigned) for part in parts))}
        case ast.BinOp(left, ast.Add(), right):
            return _texts(ast.JoinedStr([left, right]), assigned)
        case ast.FormattedValue(value):
            return {BLANK} | _texts(value, assigned)
        case ast.IfExp(_, either, other):
            return _texts(either, assigned) | _texts(other, assigned)
        case ast.Name(name):
            others = assigned | {name: []}
            return {BLANK}.union(*(_texts(value, others) for value in assigned.get(name, ())))
    return {BLANK}

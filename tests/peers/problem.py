"""Reads a problem file (docs/file-format.md) into a crisp model. Trusts its input."""

import csv
import itertools
import math
import operator
import pathlib
import re
import tomllib
from dataclasses import dataclass

DEFAULTS = {
    "name": "inpa",
    "shape": "linear",
    "eta": 0.5,
    "s": 0.9,
    "t": 0.3,
    "d": 1.0,
    "ev_weight": 0.5,
    "bounds": "payoff",
    "acceptance": "auto",
    "band_units": "fraction",
}
TOKEN = re.compile(r"\s*(\d+(?=\.\.)|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\w+|'[^']*'|<=|>=|==|!=|\.\.|\S)")
COMPARE = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
}
NUM = r"\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\s*"
GROUP = rf"{NUM}(?:,{NUM}){{2,3}}"
FUZZY = re.compile(rf"\(\s*\({GROUP}\)\s*;\s*\({GROUP}\)\s*\)|\({GROUP}(?:;{GROUP})?\)")


def expected_value(text, weight):
    def mean(part):
        p = [float(v) for v in re.sub(r"[()]", "", part).split(",")]
        return (p[0] + p[1] + p[-2] + p[-1]) / 4

    parts = text.split(";")
    return weight * mean(parts[0]) + (1 - weight) * mean(parts[-1])


# A polynomial is {sorted tuple of variable names: coefficient}.
def add(into, other, k=1.0):
    for m, c in other.items():
        into[m] = into.get(m, 0.0) + k * c
    return into


def mul(a, b):
    out = {}
    for (m, c), (n, e) in itertools.product(a.items(), b.items()):
        key = tuple(sorted(m + n))
        out[key] = out.get(key, 0.0) + c * e
    return out


def value(poly, x):
    return math.fsum(c * math.prod(x[v] for v in m) for m, c in poly.items())


def label(name, key):
    return f"{name}[{','.join(map(str, key))}]" if key else name


class Parser:
    def __init__(self, text, model):
        ev = lambda m: f"({expected_value(m[0], model.method['ev_weight'])!r})"
        self.toks, self.at, self.m = TOKEN.findall(FUZZY.sub(ev, text)) + [""], 0, model

    def peek(self):
        return self.toks[self.at]

    def next(self):
        self.at += 1
        return self.toks[self.at - 1]

    def eat(self, tok):
        return self.peek() == tok and self.next()

    def index(self):
        tok = self.next()
        base = (
            (lambda e: int(tok))
            if tok.isdigit()
            else (lambda e: tok[1:-1])
            if tok[0] == "'"
            else (lambda e: e.get(tok, tok))
        )
        if self.peek() in ("+", "-"):
            step = int(self.next() + self.next())
            return lambda e: base(e) + step
        return base

    def loops(self):
        names, sets, test = [], [], lambda e: True
        while True:
            names.append(self.next())
            assert self.eat("in")
            if self.peek() in self.m.sets:
                sets.append(lambda e, s=self.m.sets[self.next()]: s)
            else:
                lo = self.index()
                assert self.eat("..")
                hi = self.index()
                sets.append(lambda e, lo=lo, hi=hi: range(lo(e), hi(e) + 1))
            if not self.eat(","):
                break
        if self.eat("if"):
            a, op, b = self.index(), COMPARE[self.next()], self.index()
            test = lambda e: op(a(e), b(e))
        assert self.eat(":")

        def walk(env, depth=0):
            if depth == len(names):
                if test(env):
                    yield env
                return
            for member in sets[depth](env):
                yield from walk({**env, names[depth]: member}, depth + 1)

        return names, walk

    def atom(self):
        tok = self.next()
        if tok in ("-", "+"):
            inner = self.atom()
            return lambda e: add({}, inner(e), -1.0 if tok == "-" else 1.0)
        if tok == "(":
            inner = self.expr()
            assert self.eat(")")
            return inner
        if tok[0].isdigit() or tok[0] == ".":
            return lambda e: {(): float(tok)}
        if tok == "sum":
            assert self.eat("(")
            _, walk = self.loops()
            body = self.expr()
            assert self.eat(")")

            def total(e):
                out = {}
                for inner in walk(e):
                    add(out, body(inner))
                return out

            return total
        keys = []
        if self.eat("["):
            while not keys or self.eat(","):
                keys.append(self.index())
            assert self.eat("]")

        def lookup(e):
            if tok in e:
                return {(): float(e[tok])}
            name = label(tok, [k(e) for k in keys])
            return {(name,): 1.0} if name in self.m.variables else {(): self.m.parameters[name]}

        return lookup

    def term(self):
        f = self.atom()
        while self.peek() in ("*", "/", "(") or self.peek()[:1].isalpha():
            if self.eat("/"):
                f = lambda e, f=f, g=self.atom(): add({}, f(e), 1 / g(e)[()])
            else:
                self.eat("*")
                f = lambda e, f=f, g=self.atom(): mul(f(e), g(e))
        return f

    def expr(self):
        terms = [(1.0, self.term())]
        while self.peek() in ("+", "-"):
            terms.append((1.0 if self.next() == "+" else -1.0, self.term()))

        def total(e):
            out = {}
            for k, f in terms:
                add(out, f(e), k)
            return out

        return total

    def rows(self):
        walk = self.loops()[1] if self.eat("for") else lambda e: [e]
        sides, ops = [self.expr()], []
        while self.peek():
            ops.append(self.next())
            sides.append(self.expr())
        for env in walk({}):
            for a, op, b in zip(sides, ops, sides[1:]):
                yield add(a(env), b(env), -1.0), op[0]


@dataclass
class Objective:
    name: str
    sign: int  # +1 minimise, -1 maximise
    poly: dict
    own: dict


class Model:
    def __init__(self, path, sets=()):
        """`sets` holds `dotted.key=value` overrides, as `--set` takes them."""
        path = pathlib.Path(path)
        doc = tomllib.loads(path.read_text())
        for item in sets:
            key, text = item.split("=")
            *tables, last = key.split(".")
            at = doc
            for table in tables:
                at = at.setdefault(table, {})
            at[last] = text if text[0].isalpha() else float(text)
        self.method = {**DEFAULTS, **doc.get("method", {})}
        self.sets, self.parameters, self.variables = {}, {}, {}
        for name, s in doc.get("sets", {}).items():
            self.sets[name] = (
                s if isinstance(s, list) else list(range(int(s.split("..")[0]), int(s.split("..")[1]) + 1))
            )
        for name, p in doc.get("parameters", {}).items():
            p = p if isinstance(p, dict) else {"values": p}
            if "file" in p:
                head, *body = csv.reader((path.parent / p["file"]).open())
                for row in body:
                    for col, cell in zip(head[1:], row[1:]):
                        self.parameters[label(name, (row[0], col))] = self.number(cell)
                continue
            for at, key in self.keys(p):
                cell = p["values"]
                for i in at:
                    cell = cell[i] if isinstance(cell, list) else cell
                self.parameters[label(name, key)] = self.number(cell)
        for name, v in doc["variables"].items():
            v = v if isinstance(v, dict) else {"type": v}
            kind = v.get("type", "continuous")
            box = self.number(v.get("min", 0)), self.number(v.get("max", 1 if kind == "binary" else math.inf))
            for _, key in self.keys(v):
                self.variables[label(name, key)] = (*box, kind != "continuous")
        self.objectives = [
            Objective(n, 1 if "minimize" in o else -1, Parser(o.get("minimize") or o["maximize"], self).expr()({}), o)
            for n, o in doc["objectives"].items()
        ]
        self.rows = [r for text in doc.get("constraints", {}).values() for r in Parser(text, self).rows()]

    def number(self, cell):
        return Parser(cell, self).expr()({})[()] if isinstance(cell, str) else float(cell)

    def keys(self, spec):
        over = spec.get("over", [])
        sets = [self.sets[s] for s in ([over] if isinstance(over, str) else over)]
        return zip(itertools.product(*(range(len(s)) for s in sets)), itertools.product(*sets))

    def violation(self, x):
        """Largest breach of a bound, an integrality or a row, each relative to its own size."""
        worst = 0.0
        for name, (lo, hi, whole) in self.variables.items():
            v = x[name]
            worst = max(worst, max(lo - v, v - hi) / max(1, abs(v)), abs(v - round(v)) if whole else 0)
        for poly, op in self.rows:
            v = value(poly, x)
            size = max([1.0] + [abs(c * math.prod(x[n] for n in m)) for m, c in poly.items()])
            worst = max(worst, {"<": v, ">": -v, "=": abs(v)}[op] / size)
        return worst

"""Loops over the processor's vector registers, written in Python and compiled by LLVM.

Numba cannot be told to keep a block of sums in registers, and takes a second to load. Its own
LLVM does this in a tenth of that, for whichever processor it runs on, and writes no file. A
function is traced: it runs once on `Value`s, and the arithmetic done with them becomes the code.

Nothing checks an offset, so a wrong size overwrites memory instead of raising an error. Callers
check every shape first, and pad their arrays to whole vectors.
"""

import ctypes
from collections.abc import Callable, Sequence
from math import log
from typing import Any

import numpy as np
from llvmlite import binding, ir

binding.initialize_native_target()
binding.initialize_native_asmprinter()
try:
    _FEATURES = binding.get_host_cpu_features().flatten()
except RuntimeError:  # LLVM does not know this processor, and uses what all of its kind have
    _FEATURES = ""

LANES = 16 if "+avx512f" in _FEATURES else 8 if "+avx" in _FEATURES else 4

_WHOLE, _FLOAT = ir.IntType(64), ir.FloatType()
_VECTOR, _BITS = ir.VectorType(_FLOAT, LANES), ir.VectorType(ir.IntType(32), LANES)
_ARGUMENTS = {"whole": _WHOLE, "wholes": _WHOLE.as_pointer(), "floats": _FLOAT.as_pointer()}

# e^x within half a factor of 2 from 1, to the rounding of single precision. Highest power first.
_NEAR_ONE = np.polynomial.Chebyshev.interpolate(np.exp, 5, [-log(2) / 2, log(2) / 2])
_EXP_TERMS = _NEAR_ONE.convert(kind=np.polynomial.Polynomial).coef[::-1]
_ROUNDER = 1.5 * 2**23  # adding it rounds to a whole number, and leaves that in the lowest bits
_FRACTION = ir.Constant(_BITS, [23] * LANES)  # the bits of a float below its exponent
LARGEST_EXPONENT = 80.0


def _operator(whole: str, vector: str, swapped: bool = False) -> Callable[..., "Value"]:
    def apply(self: "Value", other: "Value | float") -> "Value":
        left, right = (self.held, self.like(other).held)[:: -1 if swapped else 1]
        if left.type == _VECTOR:  # "contract" lets a product and a sum be one instruction
            return Value(self.code, getattr(self.code, vector)(left, right, flags=["contract"]))
        return Value(self.code, getattr(self.code, whole)(left, right))

    return apply


class Value:
    """A whole number, or `LANES` floats, of which NumPy can take `exp`, `log` and `sqrt`."""

    def __init__(self, code: ir.IRBuilder, held: Any) -> None:
        self.code, self.held = code, held

    __add__ = __radd__ = _operator("add", "fadd")
    __mul__ = __rmul__ = _operator("mul", "fmul")
    __sub__, __rsub__ = _operator("sub", "fsub"), _operator("sub", "fsub", swapped=True)
    __truediv__, __rtruediv__ = _operator("sdiv", "fdiv"), _operator("sdiv", "fdiv", swapped=True)

    def __neg__(self) -> "Value":
        return Value(self.code, self.code.fneg(self.held))

    def __pow__(self, power: int) -> "Value":
        return self if power == 1 else self * self ** (power - 1)

    def like(self, other: "Value | float") -> "Value":
        """A constant as a value of this kind."""
        if isinstance(other, Value):
            return other
        constant = [float(other)] * LANES if self.held.type == _VECTOR else int(other)
        return Value(self.code, ir.Constant(self.held.type, constant))

    def limited(self, beyond: str, limit: "Value | float") -> "Value":
        """The limit where it is "<" or ">" than that. NaN stays."""
        code, bound = self.code, self.like(limit).held
        return Value(
            code, code.select(code.fcmp_ordered(beyond, self.held, bound), bound, self.held)
        )

    def sqrt(self) -> "Value":
        module, name = self.code.module, f"llvm.sqrt.v{LANES}f32"
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        root = module.globals.get(name) or ir.Function(module, kind, name)
        return Value(self.code, self.code.call(root, [self.held]))

    def exp(self) -> "Value":
        """e^x = 2^n e^(x - n ln 2), with x held within ±`LARGEST_EXPONENT`."""
        code, x = self.code, self.limited("<", -LARGEST_EXPONENT).limited(">", LARGEST_EXPONENT)
        rounded = x * (1 / log(2)) + _ROUNDER
        rest, found = x - (rounded - _ROUNDER) * log(2), x.like(_EXP_TERMS[0])
        for term in _EXP_TERMS[1:]:
            found = found * rest + term
        twos = code.shl(code.bitcast(rounded.held, _BITS), _FRACTION)
        return Value(code, code.bitcast(code.add(code.bitcast(found.held, _BITS), twos), _VECTOR))

    def log(self) -> "Value":
        """ln x = n ln 2 + 2 artanh((r - 1) / (r + 1)), with x = 2^n r above 0 and r near 1."""
        code, bits = self.code, self.code.bitcast(self.held, _BITS)
        twos = code.ashr(code.sub(bits, code.bitcast(self.like(0.5**0.5).held, _BITS)), _FRACTION)
        rest = Value(code, code.bitcast(code.sub(bits, code.shl(twos, _FRACTION)), _VECTOR))
        s = (rest - 1) / (rest + 1)
        series = ((s**2 * (2 / 7) + 2 / 5) * s**2 + 2 / 3) * s**2 + 2
        return Value(code, code.sitofp(twos, _VECTOR)) * log(2) + s * series


class Memory(Value):
    """A place in an array. Of floats, an item is the `LANES` that begin there."""

    def at(self, offset: Value | int) -> "Memory":
        steps = offset.held if isinstance(offset, Value) else ir.Constant(_WHOLE, offset)
        return Memory(self.code, self.code.gep(self.held, [steps], inbounds=True))

    def __getitem__(self, offset: Value | int) -> Value:
        return Value(self.code, self.code.load(self._item(offset), align=4))

    def __setitem__(self, offset: Value | int, value: Value) -> None:
        self.code.store(value.held, self._item(offset), align=4)

    def in_every_lane(self, offset: Value | int) -> Value:
        """One float."""
        code, zeros = self.code, ir.Constant(_VECTOR, None)
        first = code.insert_element(zeros, code.load(self.at(offset).held), _WHOLE(0))
        return Value(code, code.shuffle_vector(first, zeros, ir.Constant(_BITS, None)))

    def put(self, offset: Value | int, value: Value) -> None:
        """Write the first lane alone."""
        self.code.store(self.code.extract_element(value.held, _WHOLE(0)), self.at(offset).held)

    def _item(self, offset: Value | int) -> Any:
        place = self.at(offset).held
        is_whole = self.held.type.pointee == _WHOLE
        return place if is_whole else self.code.bitcast(place, _VECTOR.as_pointer())


def totals(values: Sequence[Value]) -> Value:
    """Of `LANES` vectors: the sum of the first in the first lane, and so on."""
    if len(values) == 1:
        return values[0]

    def halved(a: Value, b: Value) -> Value:
        picks = (ir.Constant(_BITS, list(range(odd, 2 * LANES, 2))) for odd in (0, 1))
        even, odd = (Value(a.code, a.code.shuffle_vector(a.held, b.held, pick)) for pick in picks)
        return even + odd

    return totals(list(map(halved, values[::2], values[1::2])))


def aligned(*shape: int) -> np.ndarray:
    """Zeros that begin with a line of the cache: a vector across two lines takes twice as long."""
    room = np.zeros(np.prod(shape) + 16, dtype=np.float32)
    return room[-room.ctypes.data % 64 // 4 :][: len(room) - 16].reshape(shape)


def repeat(count: Value, body: Callable[..., Any], carried: Sequence[Value] = ()) -> list[Any]:
    """`carried = body(index, *carried)` for each index below `count`, which may be 0."""
    code, before = count.code, count.code.block
    test, inside, after = (code.append_basic_block() for _ in range(3))
    code.branch(test)
    code.position_at_end(test)
    starts = [count.like(0), *carried]
    index, *values = (type(x)(code, code.phi(x.held.type)) for x in starts)
    code.cbranch(code.icmp_signed("<", index.held, count.held), inside, after)
    code.position_at_end(inside)
    ends = [*(body(index, *values) or ()), index + 1]
    for value, start, end in zip([*values, index], [*carried, starts[0]], ends, strict=True):
        value.held.add_incoming(start.held, before)
        value.held.add_incoming(end.held, code.block)
    code.branch(test)
    code.position_at_end(after)
    return values


class Compiled:
    """`function`, whose arguments are each a "whole" number, or an array of "wholes" or "floats".

    Arrays are contiguous, of int64 or float32. Nothing checks an offset into them. A call releases
    the interpreter.
    """

    def __init__(self, function: Callable[..., None], kinds: Sequence[str]) -> None:
        module, types = ir.Module(), [_ARGUMENTS[kind] for kind in kinds]
        traced = ir.Function(module, ir.FunctionType(ir.VoidType(), types), "traced")
        code = ir.IRBuilder(traced.append_basic_block())
        function(*((Value if x.type == _WHOLE else Memory)(code, x) for x in traced.args))
        code.ret_void()

        target = binding.Target.from_triple(binding.get_process_triple())
        machine = target.create_target_machine(binding.get_host_cpu_name(), _FEATURES, jit=True)
        parsed = binding.parse_assembly(str(module))
        parsed.verify()
        self._engine = binding.create_mcjit_compiler(parsed, machine)  # which owns the code
        self._engine.finalize_object()
        given: dict[str, Any] = {
            "whole": ctypes.c_int64,
            "wholes": np.ctypeslib.ndpointer(np.int64, flags="C"),
            "floats": np.ctypeslib.ndpointer(np.float32, flags="C"),
        }
        signature = ctypes.CFUNCTYPE(None, *(given[kind] for kind in kinds))
        self.call = signature(self._engine.get_function_address("traced"))

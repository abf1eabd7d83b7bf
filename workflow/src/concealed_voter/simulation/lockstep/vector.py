"""A numba type that holds one number per lane, with NumPy-like operators.

Each operator becomes one LLVM vector instruction, which LLVM maps onto whatever the processor
has. Integers wrap around, comparisons give 0 or 1, and a scalar operand is used in every lane.
Plain loops over lanes would not do: numba widens integers to 64 bits, which halves the lanes, and
slight edits stop the compiler from vectorising at all.

Nothing here is about voters; the kernels can be read without it.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from concealed_voter.support.jit import inline, unsupported_numba

try:
    from numba.core.codegen import get_host_cpu_features
except ImportError:
    raise unsupported_numba("the means to tell what this processor can do") from None

# Two registers' worth of 32-bit lanes: one gets on while the other waits for a product. What numba
# compiles for decides this, so it is part of a cached kernel's name too.
_CHOSEN = getattr(config, "CPU_FEATURES", None)
_FEATURES = (get_host_cpu_features() if _CHOSEN is None else _CHOSEN).split(",")
LANES = 32 if "+avx512f" in _FEATURES else 16
# Processors cut words in half cheaply only within 128 bits, so `part` takes them in this order.
WORD_OF_LANE = tuple(first + k for first in range(0, LANES, 8) for k in (0, 1, 4, 5, 2, 3, 6, 7))
_INDICES = ir.VectorType(ir.IntType(32), LANES)

Vector = Any  # for annotations


class VectorType(types.Type):
    """numba's type for LANES numbers of the type `element`."""

    def __init__(self, element: types.Number) -> None:
        self.element, self.is_float = element, element == types.float64
        kind = ir.DoubleType() if self.is_float else ir.IntType(element.bitwidth)
        self.llvm = ir.VectorType(kind, LANES)
        super().__init__(name=f"Vector({element})")


_FLOATS = VectorType(types.float64)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


def _broadcast(context: Any, builder: Any, value: Any, given: Any, vector: VectorType) -> Any:
    """Return `value` as a vector: a scalar, of the type `given`, is repeated in every lane."""
    if isinstance(given, VectorType):
        return value
    scalar = context.cast(builder, value, given, vector.element)
    first = builder.insert_element(vector.llvm(None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INDICES(None))


def _define(operation: Callable[..., Any], on_integers: Any, on_floats: Any = None) -> None:
    """Teach numba a binary `operation`, which `on_…(builder, left, right)` writes for LLVM."""

    @type_callable(operation)
    def _typing(_context: Any) -> Any:
        def result(left: Any, right: Any) -> VectorType | None:
            vectors = {side for side in (left, right) if not isinstance(side, types.Number)}
            vector = vectors.pop() if len(vectors) == 1 else None
            return vector if isinstance(vector, VectorType) else None

        return result

    @lower_builtin(operation, VectorType, VectorType)
    @lower_builtin(operation, VectorType, types.Number)
    @lower_builtin(operation, types.Number, VectorType)
    def _lowering(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        left, right = (
            _broadcast(context, builder, value, given, signature.return_type)
            for value, given in zip(operands, signature.args, strict=True)
        )
        return (on_floats if signature.return_type.is_float else on_integers)(builder, left, right)


def _signed_comparison(symbol: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, x, y: builder.zext(builder.icmp_signed(symbol, x, y), x.type)


_define(operator.add, ir.IRBuilder.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.mul, ir.IRBuilder.fmul)
_define(operator.truediv, None, ir.IRBuilder.fdiv)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.or_, ir.IRBuilder.or_)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.lshift, ir.IRBuilder.shl)
_define(operator.rshift, ir.IRBuilder.lshr)  # fills with zeros
_define(operator.lt, _signed_comparison("<"))
_define(operator.gt, _signed_comparison(">"))


@lower_builtin(operator.truediv, VectorType, types.Integer)
def _divide_by_whole(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
    """Return floats x over a whole number n below 2⁵⁰, with the very bits of a slow division.

    1/n is split into two floats, high + low. Then x × high + x × low, added without rounding the
    first product, is within 2⁻⁵¹ units in the last place of x/n. No such quotient is closer than
    1/(2n) of those units to where rounding switches, so both round alike.
    """
    x, n = operands[0], _broadcast(context, builder, operands[1], signature.args[1], _FLOATS)
    if "+fma" not in _FEATURES:
        return builder.fdiv(x, n)
    name, kind, one = f"llvm.fma.v{LANES}f64", _FLOATS.llvm, _FLOATS.llvm(1.0)
    fma = builder.module.globals.get(name)
    fma = fma or ir.Function(builder.module, ir.FunctionType(kind, [kind] * 3), name)
    high = builder.fdiv(one, n)
    low = builder.fdiv(builder.call(fma, [builder.fneg(high), n, one]), n)
    return builder.call(fma, [x, high, builder.fmul(x, low)])


def aligned_rows(count: int, kind: str) -> Any:
    """Return `count` rows of LANES zeros, placed so that no vector straddles two cache lines."""
    spare = np.zeros((count + 1) * LANES, kind)
    first = -spare.ctypes.data % 64 // spare.itemsize
    return spare[first : first + count * LANES].reshape(count, LANES)


def _row_pointer(context: Any, builder: Any, table: Any, array: Any, row: Any) -> Any:
    data = context.make_array(table)(context, builder, array).data
    return builder.gep(builder.bitcast(data, VectorType(table.dtype).llvm.as_pointer()), [row])


# An intrinsic runs while numba compiles. It is given the types of its arguments, and returns its
# signature and a function that writes its code. The docstrings say what that code does.


@intrinsic
def load(_context: Any, table: Any, row: Any) -> Any:
    """Return one row of a contiguous array with LANES columns, as a vector."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, table, *arguments), align=1)

    return VectorType(table.dtype)(table, types.intp), emit


@intrinsic
def store(_context: Any, table: Any, row: Any, vector: Any) -> Any:
    """Overwrite one row of a contiguous array with LANES columns."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _row_pointer(context, builder, table, *arguments[:2]), align=1)

    return types.none(table, types.intp, VectorType(table.dtype)), emit


@inline
def store_rows(table: Any, vectors: tuple[Vector, ...]) -> None:
    for row, vector in enumerate(vectors):
        store(table, row, vector)


@intrinsic
def floats(_context: Any, given: Any) -> Any:
    """Return a scalar, or a vector of unsigned integers, as a vector of floats."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        if isinstance(given, VectorType):
            return builder.uitofp(arguments[0], _FLOATS.llvm)
        return _broadcast(context, builder, arguments[0], given, _FLOATS)

    return _FLOATS(given), emit


@intrinsic
def if_below(_context: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
    """Return `then` in the lanes where the floats have x < y, and else `otherwise`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        left, right, *either = (_broadcast(context, builder, *pair, _FLOATS) for pair in pairs)
        return builder.select(builder.fcmp_ordered("<", left, right), *either)

    return _FLOATS(x, y, then, otherwise), emit


@intrinsic
def any_below(_context: Any, x: Any, y: Any) -> Any:
    """Return whether the floats have x < y in any lane."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<", *arguments), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(x, y), emit


@intrinsic
def trailing_zeros(_context: Any, word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return word(word), emit


@intrinsic
def bit_width(_context: Any, table: Any) -> Any:
    """Return the width in bits of `table`'s integers, as a constant that the compiler knows."""

    def emit(context: Any, _builder: Any, _signature: Any, _arguments: Any) -> Any:
        return context.get_constant(types.intp, table.dtype.bitwidth)

    return types.intp(table), emit


@intrinsic
def part(_context: Any, words: Any, index: Any, table: Any) -> Any:
    """Return the low (`index` 0) or the high (1) halves of 64-bit `words`, if `table` has 32 bits.

    If it has 64 bits, the whole words are returned. Lane k gets the word WORD_OF_LANE[k].
    """
    result, parts = VectorType(table.dtype), 64 // table.dtype.bitwidth

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        cut = builder.bitcast(arguments[0], ir.VectorType(result.llvm.element, parts * LANES))
        orders = (_INDICES([parts * word + k for word in WORD_OF_LANE]) for k in (0, parts - 1))
        low, high = (builder.shuffle_vector(cut, cut, order) for order in orders)
        return builder.select(builder.trunc(arguments[1], ir.IntType(1)), high, low)

    return result(words, types.intp, table), emit


@intrinsic
def largest_if_negative(_context: Any, vector: Any, sign: Any) -> Any:
    """Return `vector`, but with the largest integer in the lanes where `sign` is negative.

    Plain integers work too.
    """

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind, largest = arguments[0].type, getattr(vector, "element", vector).maxval
        is_negative = builder.icmp_signed("<", arguments[1], kind(None))
        return builder.select(is_negative, kind(largest), arguments[0])

    return vector(vector, vector), emit


@intrinsic
def align_stack(_context: Any) -> Any:
    """Call this in a kernel, so that vectors which spill from the registers stay aligned.

    Otherwise they may straddle cache lines or pages, and the speed varies from process to process.
    """

    def emit(_context: Any, builder: Any, _signature: Any, _arguments: Any) -> None:
        with builder.goto_entry_block():
            variable = builder.alloca(ir.IntType(8))
        variable.align = 64
        # An empty instruction that takes its address keeps the variable from being optimised away.
        builder.asm(ir.FunctionType(ir.VoidType(), [variable.type]), "", "r", [variable], True)

    return types.none(), emit

"""A numba type that holds one integer per lane, with NumPy-like operators.

Each operator becomes one LLVM vector instruction, which LLVM maps onto whatever the processor
has. Integers wrap around, comparisons give 0 or 1, and a scalar operand is used in every lane.
numba's own integers would not do: it widens them to 64 bits, which halves the lanes at best.

Nothing here is about voters; `steps.py` and `lanes.py` can be read without it.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from concealed_voter.support.jit import unsupported_numba

try:
    from numba.core.codegen import get_host_cpu_features
except ImportError:
    raise unsupported_numba("the means to tell what this processor can do") from None

# Two registers' worth of 32-bit lanes: one gets on while the other waits for a product. What numba
# compiles for decides this, so it is part of a cached kernel's name too.
_FEATURES = getattr(config, "CPU_FEATURES", None)
LANES = 32 if "+avx512f" in (get_host_cpu_features() if _FEATURES is None else _FEATURES) else 16
# Processors cut words in half cheaply only within 128 bits, so `part` takes them in this order.
WORD_OF_LANE = tuple(first + k for first in range(0, LANES, 8) for k in (0, 1, 4, 5, 2, 3, 6, 7))
_INDICES = ir.VectorType(ir.IntType(32), LANES)

Vector = Any  # for annotations


class VectorType(types.Type):
    """numba's type for LANES integers of the type `element`."""

    def __init__(self, element: types.Integer) -> None:
        self.element = element
        self.llvm = ir.VectorType(ir.IntType(element.bitwidth), LANES)
        super().__init__(name=f"Vector({element})")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    """Tells numba to hold a `VectorType` as one LLVM vector."""

    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


def _broadcast(context: Any, builder: Any, value: Any, given: Any, vector: VectorType) -> Any:
    """Return `value` as a vector: an integer, of the type `given`, is repeated in every lane."""
    if isinstance(given, VectorType):
        return value
    scalar = context.cast(builder, value, given, vector.element)
    first = builder.insert_element(vector.llvm(None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INDICES(None))


def _define(operation: Callable[..., Any], emit: Callable[[Any, Any, Any], Any]) -> None:
    """Teach numba a binary `operation` on two vectors of one type, or on a vector and an integer.

    `emit(builder, left, right)` writes its LLVM instruction. numba needs two things from us: the
    type of the result, and the code that computes it. A vector holds one integer for each of the
    runs that advance side by side.
    """

    @type_callable(operation)
    def _typing(_context: Any) -> Any:
        def result(left: Any, right: Any) -> VectorType | None:
            vectors = {side for side in (left, right) if not isinstance(side, types.Integer)}
            vector = vectors.pop() if len(vectors) == 1 else None
            return vector if isinstance(vector, VectorType) else None

        return result

    @lower_builtin(operation, VectorType, VectorType)
    @lower_builtin(operation, VectorType, types.Integer)
    @lower_builtin(operation, types.Integer, VectorType)
    def _lowering(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        left, right = (
            _broadcast(context, builder, value, given, signature.return_type)
            for value, given in zip(operands, signature.args, strict=True)
        )
        return emit(builder, left, right)


def _signed_comparison(symbol: str) -> Callable[[Any, Any, Any], Any]:
    """Return an `emit` for `_define` that gives 1 in the lanes where the comparison holds, or 0."""
    return lambda builder, x, y: builder.zext(builder.icmp_signed(symbol, x, y), x.type)


_define(operator.add, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.sub)
_define(operator.mul, ir.IRBuilder.mul)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.or_, ir.IRBuilder.or_)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.lshift, ir.IRBuilder.shl)
_define(operator.rshift, ir.IRBuilder.lshr)  # fills with zeros
_define(operator.lt, _signed_comparison("<"))
_define(operator.gt, _signed_comparison(">"))


def _row_pointer(context: Any, builder: Any, table: Any, array: Any, row: Any) -> Any:
    """Return the address of one `row` of an `array` of the type `table`, as that of a vector."""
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


@intrinsic
def bit_width(_context: Any, table: Any) -> Any:
    """Return the width in bits of `table`'s integers, as a constant that the compiler knows."""

    def emit(context: Any, _builder: Any, _signature: Any, _arguments: Any) -> Any:
        return context.get_constant(types.intp, table.dtype.bitwidth)

    return types.intp(table), emit


@intrinsic
def part(_context: Any, words: Any, index: Any, table: Any) -> Any:
    """Return the low (`index` 0) or the high (1) halves of 64-bit `words`, if `table` has 32 bits.

    If `table` has 64 bits, the whole words are returned. Lane k gets the word WORD_OF_LANE[k]. A
    lane is one slot of a vector. This lets one random word serve two steps of 32 bits. Only the
    type of `table` is used.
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

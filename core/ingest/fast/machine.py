"""What numba lacks for working on many bytes at once. None of these checks its bounds."""

from typing import Any

import numpy as np
import pyarrow as pa
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from dockplan.core.arrays import Ints

Bytes = NDArray[np.uint8]

LANE = 64
_LANE = ir.VectorType(ir.IntType(8), LANE)
_WORD = ir.IntType(64)


def as_bytes(content: Any) -> Bytes:
    """Read-only whatever the buffer, so that a kernel is compiled for one type."""
    array = np.frombuffer(content, np.uint8)
    array.flags.writeable = False
    return array


def text_buffers(column: pa.Array) -> tuple[Bytes, Ints]:
    """The cells' bytes end to end, and where each cell starts, with one more entry for the end."""
    _, offsets, data = column.buffers()
    return as_bytes(data or b""), as_bytes(offsets).view(np.int32)[
        column.offset : column.offset + len(column) + 1
    ]


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, at: Any, kind: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), kind.as_pointer())


def _word_at(typing: Any, data: Any, at: Any) -> Any:
    """Eight bytes as one number, the first of them lowest."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, data, args[0], args[1], _WORD), align=1)

    return types.uint64(data, types.intp), build


def _places_of(typing: Any, data: Any, at: Any, byte: Any) -> Any:
    """A bit for each of the next LANE bytes, set where it equals `byte`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lane = builder.load(_pointer(context, builder, data, args[0], args[1], _LANE), align=1)
        first = builder.insert_element(ir.Constant(_LANE, None), args[2], ir.IntType(32)(0))
        wanted = builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), LANE), None))
        return builder.bitcast(builder.icmp_unsigned("==", lane, wanted), _WORD)

    return types.uint64(data, types.intp, types.uint8), build


def _copy_lane(typing: Any, target: Any, to: Any, source: Any, at: Any) -> Any:
    """Copy LANE bytes."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        lane = builder.load(_pointer(context, builder, source, args[2], args[3], _LANE), align=1)
        builder.store(lane, _pointer(context, builder, target, args[0], args[1], _LANE), align=1)

    return types.void(target, types.intp, source, types.intp), build


def _lowest_bit(typing: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set; 64 if none is."""
    return types.intp(types.uint64), lambda _, builder, __, args: builder.cttz(args[0], ir.IntType(1)(0))


def _bit_count(typing: Any, bits: Any) -> Any:
    return types.intp(types.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


word_at = intrinsic(_word_at)
places_of = intrinsic(_places_of)
copy_lane = intrinsic(_copy_lane)
lowest_bit = intrinsic(_lowest_bit)
bit_count = intrinsic(_bit_count)

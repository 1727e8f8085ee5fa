"""What a plugin's own compiled code can rely on."""

import threading
from copy import deepcopy

import numpy as np
import pytest
from numpy.typing import NDArray

import kmva_tui as kmva
from kmva_tui.fitness.compiled_engine import KERNEL
from kmva_tui.fitness.compiling import linking
from kmva_tui.fitness.compiling.cache import read_code
from kmva_tui.fitness.compiling.kernel import Kernel
from kmva_tui.fitness.evaluator import Evaluator

FACTOR = 3


def scaled(value):
    return FACTOR * value


class Sorter(kmva.Struct):
    heap: kmva.Heap
    order: NDArray[np.int32]
    words: NDArray[np.uint64]
    count: int
    total: float
    has_started: bool

    def step(self):
        self.has_started = True
        self.total += scaled(self.heap.keys[0])
        self.order[self.count] = node = self.heap.pop()
        self.words[0] |= 1 << (63 - node)
        self.words[1], self.words[2] = self.words[0].bit_length(), self.words[0].bit_count()
        self.count += 1
        return self.heap.size > 0


def sorter(keys):
    heap = kmva.Heap(len(keys))
    for node, key in enumerate(keys):
        heap.push(node, key)
    return Sorter(heap=heap, order=np.zeros(len(keys)), words=np.zeros(3))


def through_workers(structs, **options):
    came_out = []

    class Plugin(kmva.Algorithm):
        def solve(self, search):
            search.evaluate(())
            workers = search.workers(Sorter.step)
            for struct in structs:
                workers.put(struct)
            came_out.extend(workers.get() for _ in range(len(workers)))

    kmva.solve(kmva.state_problem("small2", k=1), Plugin(), **options)
    return came_out


@pytest.mark.parametrize("engine", ["igraph", "compiled"])
def test_a_step_does_the_same_compiled_or_not(engine):
    (done,) = through_workers([sorter([2.5, 0.5, 9.0, 1.0])], engine=engine)
    assert (done.order.tolist(), done.total, done.count, done.has_started) == ([1, 3, 0, 2], 39, 4, True)
    assert done.words.tolist() == [0b1111 << 60, 64, 4]


def test_structs_come_out_in_the_order_they_went_in_and_no_thread_is_left():
    structs, before = [sorter(range(size, 0, -1)) for size in (60, 1, 30, 2, 9)], threading.active_count()
    assert through_workers(structs, engine="compiled", threads=2) == structs
    assert [each.count for each in structs] == [60, 1, 30, 2, 9]
    assert threading.active_count() == before


def test_a_copy_has_memory_of_its_own():
    original = sorter([2.0, 1.0])
    (copy,) = through_workers([deepcopy(original)], engine="compiled")
    assert (copy.count, copy.heap.size, original.count, original.heap.size) == (2, 0, 0, 2)


def test_code_is_compiled_again_when_a_constant_in_a_helper_changes(monkeypatch):
    before = Kernel(Sorter, Sorter.step).file
    assert Kernel(Sorter, Sorter.step).file == before
    monkeypatch.setitem(globals(), "FACTOR", 4)
    assert Kernel(Sorter, Sorter.step).file != before


def test_a_field_that_cant_be_compiled_is_named():
    with pytest.raises(TypeError, match=r"Odd\.names"):
        type("Odd", (kmva.Struct,), {"__annotations__": {"names": list[str]}})
    with pytest.raises(AttributeError, match="no field 'cuont'"):
        Sorter(cuont=1)


def test_llvm_links_what_cant_be_mapped_directly(monkeypatch):
    KERNEL.load()
    assert linking._map_directly(b"\xcf\xfa\xed\xfe" + read_code(KERNEL.file)[4:]) is None
    monkeypatch.setattr(linking, "_map_directly", lambda code: None)
    for name in ("_linked", "_function"):
        monkeypatch.setattr(KERNEL, name, None)
    assert (
        Evaluator(kmva.state_problem("sprand3"), "compiled").distance(frozenset({408, 1078, 1812})) == 19650
    )

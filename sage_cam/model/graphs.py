"""Searches in directed graphs, none of them recursive."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


class Cycle(Exception):
    """A graph that was to be sorted has a cycle through ``nodes``."""

    def __init__(self, nodes: list) -> None:
        self.nodes = nodes


def reachable(roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The nodes that can be reached, in breadth-first order."""
    order = list(dict.fromkeys(roots))
    seen = set(order)
    for node in order:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                order.append(successor)
    return order


def dependency_order(needs: Mapping[Node, Iterable[Node]]) -> list[Node]:
    """The nodes, each after those that it needs; raises :class:`Cycle` if there is no such order."""
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise Cycle(error.args[1][:0:-1]) from None


def coarsest_partition(count: int, signature: Callable[[int, Sequence[int]], Hashable]) -> list[int]:
    """Number the classes of the coarsest partition of ``range(count)`` in which signatures agree."""
    blocks, size = [0] * count, 1
    while True:
        numbers: dict[Hashable, int] = {}
        blocks = [numbers.setdefault((blocks[i], signature(i, blocks)), len(numbers)) for i in range(count)]
        if len(numbers) in (size, count):
            return blocks
        size = len(numbers)

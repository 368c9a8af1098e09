package stack

import (
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// A ref names one use of a node. From the top bit down it has 32 bits of tag, 22 for the
// node's block, and 10 for its index in the block.
type ref = uint64

const (
	indexBits = 10
	maxBlocks = 1 << 22

	oneUse ref = 1 << 32

	// A node's tag starts at 1, so these name no node.
	none   ref = 0
	closed ref = 1
)

func isEmpty(top ref) bool { return top < oneUse }

// tagBits is how many bits of the tag are used.
func tagBits() int { return standin.Size(32, 2) }

func isLastUse(r ref) bool { return r/oneUse == 1<<tagBits()-1 }

// An arena is a stack's memory: its nodes, and the two lists that they move between.
//
// Stalled goroutines may hold refs to any node, so single nodes are never freed. Instead the
// stack closes its empty list of items and drops the whole arena. The collector frees it
// when the last of those goroutines has noticed.
type arena[T any] struct {
	directory   core.Pointer[directory[T]]
	_           core.Pad
	items, free list // on one cache line, since a call that changes one changes both
	_           core.Pad
}

// A directory lists an arena's blocks of nodes. Adding a block makes a new directory.
type directory[T any] struct {
	blocks   core.Plain[[][]node[T]]
	nodes    core.Plain[int] // in all the blocks
	extended core.Flag       // a later directory has taken the spare capacity of blocks
}

// memory returns the stack's arena, or nil.
func (s *Stack[T]) memory() *arena[T] { return s.arena.Load() } // pairs with the swap in replace

// replace gives the stack a new arena in place of old, which is nil or closed.
func (s *Stack[T]) replace(old *arena[T]) {
	a := new(arena[T])
	a.directory.StoreRelaxed(new(directory[T]))
	s.arena.CompareAndSwap(old, a) // pairs with the load in memory
}

// giveBack drops the arena, unless an item has arrived.
func (s *Stack[T]) giveBack(a *arena[T]) {
	if top := none; a.items.top.CompareExchange(&top, closed, core.Relaxed, core.Relaxed) {
		s.arena.CompareExchange(&a, nil, core.Relaxed, core.Relaxed) // fails if a Push has replaced it
	}
}

// isLarge reports whether the arena is more than an empty stack may keep.
func (a *arena[T]) isLarge() bool {
	blocksKept := standin.Size(64, 2)
	return a.directory.LoadAcquire().nodes.Get() > blocksKept*fullBlock[T]() // pairs with the release in grow
}

// firstBlock is how many nodes a stack allocates at first.
func firstBlock() int { return standin.Size(8, 2) }

// fullBlock is the most nodes that a stack allocates at once. Blocks are small, because each
// goroutine that finds no free node allocates one.
func fullBlock[T any]() int {
	const maxBytes = 32 << 10
	return max(1, min(standin.Size(1<<indexBits, 3), maxBytes/int(unsafe.Sizeof(node[T]{}))))
}

func (a *arena[T]) node(r ref) *node[T] {
	blocks := a.directory.LoadAcquire().blocks.Get() // pairs with the release in grow
	return &blocks[uint32(r)>>indexBits][r%(1<<indexBits)]
}

// grow adds a block, returns its first node and frees the others. Goroutines that grow
// the arena together each add their own block, so none waits and no block is wasted.
func (a *arena[T]) grow() (ref, *node[T]) {
	old := a.directory.LoadAcquire() // pairs with the release below
	block := make([]node[T], min(max(old.nodes.Get(), firstBlock()), fullBlock[T]()))
	for !a.directory.CompareExchange(&old, old.with(block), core.Release, core.Acquire) { // pairs with the acquires here, and in node and isLarge
	}

	first, last := oneUse|ref(len(old.blocks.Get()))<<indexBits, len(block)-1
	for i := 1; i < last; i++ {
		block[i].next.Set(first + ref(i) + 1)
	}
	if last > 0 {
		a.free.push(first+1, &block[last].next)
	}
	return first, &block[0]
}

// with returns a directory that has one more block. The first caller appends in place, where
// no user of d looks, so a block takes constant time on average.
func (d *directory[T]) with(block []node[T]) *directory[T] {
	blocks := d.blocks.Get()
	if len(blocks) == maxBlocks {
		panic("stack: Stack.Push: too many items")
	}
	if d.extended.TestAndSet(core.Relaxed) {
		blocks = slices.Clip(blocks)
	}
	next := new(directory[T])
	next.nodes.Set(d.nodes.Get() + len(block))
	next.blocks.Set(append(blocks, block))
	return next
}

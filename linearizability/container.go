package linearizability

import (
	"cmp"
	"context"
	"slices"

	"github.com/fenceline-go/fenceline/linearizability/internal/distinct"
)

// A Request is a call to a queue or a stack: it adds Value, or removes a value.
type Request[T any] struct {
	Remove bool
	Value  T
}

// A Response is a value that may be absent. It is the outcome of a [Request], a
// [RegisterCall] or a [MapCall]; [RegisterMethod] and [MapMethod] say which fields each
// call sets. In [MapModel] it is also the state of one key.
type Response[T any] struct {
	// Value is the value removed, read or replaced. It is ignored where there is none.
	Value T
	// OK is false if an add found the container full, a remove found it empty, a
	// map's key was absent, or a comparison failed.
	OK bool
}

// never stands for an operation that did not happen.
const never = -1

// A container is the history of a queue or a stack, sorted for the fast paths.
//
// Taking all operations on one value out of a legal history leaves it legal, and
// so does lifting the capacity and dropping the refused adds. So a violation
// among the values that were added only once is a violation of the whole.
type container[T comparable] struct {
	reporter[Request[T], Response[T]]
	groups   []int32         // of each add and successful remove; see pairUp
	items    []distinct.Item // the groups that have one add, in the order of those calls
	repeats  bool            // whether any group has more
	empties  []int32         // removes that found nothing, in call order like the next two
	refusals []int32         // adds that found no room
	unended  []int32         // pending removes
}

// An orderCheck looks for items that came out in an impossible order.
type orderCheck func(items []distinct.Item, stayers distinct.Stayers) (Result, bool)

// optimistic returns the items as if the first pending remove could take all
// that were left over. A violation among them holds whatever really happened.
func (c *container[T]) optimistic() []distinct.Item {
	if len(c.unended) == 0 {
		return c.items
	}
	items := slices.Clone(c.items)
	for i := range items {
		if items[i].RemoveOp == never {
			items[i].Remove, items[i].RemoveOp = c.spans[c.unended[0]], c.unended[0]
		}
	}
	return items
}

// completed returns the items as if each pending remove took one left-over
// value: the oldest, or else the newest. If that is legal, so is the history.
func (c *container[T]) completed(oldest bool) []distinct.Item {
	items := slices.Clone(c.items)
	var left []*distinct.Item
	for i := range items {
		if items[i].RemoveOp == never && !c.ops[items[i].AddOp].Pending {
			left = append(left, &items[i])
		}
	}
	slices.SortFunc(left, func(a, b *distinct.Item) int { return cmp.Compare(a.Add.Return, b.Add.Return) })
	if !oldest {
		left = left[max(0, len(left)-len(c.unended)):]
	}
	for k, i := range c.unended[:min(len(left), len(c.unended))] {
		left[k].Remove, left[k].RemoveOp = c.spans[i], i
	}
	return items
}

// judge checks items, and the empty results, as an unbounded container. If it
// reports true, the Result is a Violation or Unknown.
func (c *container[T]) judge(ctx context.Context, items []distinct.Item, checkOrder orderCheck) (Result, bool) {
	if ctx.Err() != nil {
		return c.unknown(context.Cause(ctx)), true
	}
	stayers := distinct.NewStayers(items, c.end)
	empties := make([]distinct.Span, len(c.empties))
	for k, i := range c.empties {
		empties[k] = c.spans[i]
	}
	if k, cover := distinct.CoveredEmpty(empties, stayers); cover != nil {
		return c.violation(append(opsOf(cover...), c.empties[k]),
			"#%d found nothing, but at every instant of that call %s was certainly present", c.empties[k], c.anyOf(cover)), true
	}
	return checkOrder(items, stayers)
}

// decide runs the fast path for an unbounded container. It reports false if
// repeated values or pending removes leave the answer open.
func (c *container[T]) decide(ctx context.Context, fifo bool, checkOrder orderCheck) (Result, bool) {
	if ctx.Err() != nil {
		return c.unknown(context.Cause(ctx)), true
	}
	if violation, found := c.pairUp(); found {
		return violation, true
	}
	if result, bad := c.judge(ctx, c.optimistic(), checkOrder); bad {
		return result, true
	}
	if c.repeats {
		return Result{}, false
	}
	if len(c.unended) > 0 {
		if _, bad := c.judge(ctx, c.completed(fifo), checkOrder); bad {
			return Result{}, false
		}
	}
	return c.linearizable(), true
}

// refusedWithoutLimit reports a refused add, in a container that has no capacity.
func (c *container[T]) refusedWithoutLimit() Result {
	return c.violation([]int32{c.refusals[0]}, "#%d was refused (its OK is false), but there is no capacity to reach", c.refusals[0])
}

func (c *container[T]) valueOf(item distinct.Item) string { return show(c.ops[item.AddOp].Input.Value) }

func (c *container[T]) anyOf(items []distinct.Item) string {
	if len(items) == 1 {
		return c.valueOf(items[0])
	}
	return "one of " + c.list(items)
}

func (c *container[T]) list(items []distinct.Item) string {
	values := c.valueOf(items[0])
	for k, item := range items[1:] {
		if k == maxListed/2 {
			return values + ", …"
		}
		values += ", " + c.valueOf(item)
	}
	return values
}

func opsOf(items ...distinct.Item) []int32 {
	var ops []int32
	for _, item := range items {
		ops = append(ops, item.AddOp, item.RemoveOp)
	}
	return ops
}

// describeRequest formats operations with a container's own verbs.
func describeRequest[T any](add, remove string) func(Operation[Request[T], Response[T]]) string {
	return func(op Operation[Request[T], Response[T]]) string {
		call, success, failure := add+"("+show(op.Input.Value)+")", "", "full"
		if op.Input.Remove {
			call, success, failure = remove+"()", show(op.Output.Value), "empty"
		}
		if op.Output.OK {
			return withOutcome(call, op.Pending, success)
		}
		return withOutcome(call, op.Pending, failure)
	}
}

// appended returns items and v in a new slice, since states must not change.
func appended[T any](items []T, v ...T) []T { return slices.Concat(items, v) }

// Package choice keeps the choices of one run of a program, and finds those of the next.
package choice

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// An Option is one way to go on from a choice.
type Option struct {
	Pick     int32 // a position in modification order, a thread, or whatever else the choice is among
	Spurious bool
	Costly   bool // counts against Path.Bound
}

// Postpone is the option that puts off an operation.
var Postpone = Option{Pick: -1}

// A Node is a choice. Its options are worked out once, when the search first comes to it.
type Node struct {
	tag     uint64 // who chose and where, to notice a program that does not repeat itself
	Options []Option
	Taken   int
	Closed  bool // takes no more offers
	Rare    bool // a random search should seldom leave the first option
}

// Add adds an option to a new node.
func (n *Node) Add(opt Option) { n.Options = append(n.Options, opt) }

// Offer adds a last option, unless it has been offered before.
func (n *Node) Offer(opt Option) {
	if !n.Closed && (len(n.Options) == 0 || n.Options[len(n.Options)-1] != opt) {
		n.Add(opt)
	}
}

// A Path is the choices of one run. The next run repeats them up to the last that has
// an option left.
type Path struct {
	Nodes    []Node
	Depth    int // choices made in this run
	Diverged bool
	fresh    bool // Nodes[Depth] is new

	Bound     int  // on the costly options of a run; negative for none
	OverBound bool // some option was left out for its cost
	spent     int

	Random *rand.Rand
	Calm   float64       // the chance of a first option in this random run
	Script map[int]int32 // the options to replay, by depth, where they are not the first
}

// Arrive comes to the next choice. If it is new, the caller must fill the node returned.
func (p *Path) Arrive(tag uint64) *Node {
	if p.fresh = p.Depth == len(p.Nodes); !p.fresh {
		p.Diverged = p.Diverged || p.Nodes[p.Depth].tag != tag
		return nil
	}
	p.Nodes = slices.Grow(p.Nodes, 1)[:p.Depth+1]
	n := &p.Nodes[p.Depth]
	*n = Node{tag: tag, Options: n.Options[:0]}
	return n
}

// Choose makes the choice that Arrive came to.
func (p *Path) Choose() Option {
	n := &p.Nodes[p.Depth]
	if p.fresh {
		p.open(n)
	}
	p.Depth++
	opt := n.Options[n.Taken]
	if opt.Costly {
		p.spent++
	}
	return opt
}

func (p *Path) open(n *Node) {
	switch {
	case p.Script != nil:
		p.follow(n)
	case p.Random != nil:
		calm := p.Calm
		if n.Rare {
			calm = 0.9
		}
		if p.Random.Float64() >= calm {
			n.Taken = p.Random.IntN(len(n.Options))
		}
	case p.Bound >= 0 && p.spent >= p.Bound:
		all := len(n.Options)
		n.Options = slices.DeleteFunc(n.Options, func(o Option) bool { return o.Costly })
		p.OverBound = p.OverBound || len(n.Options) < all
	}
}

func (p *Path) follow(n *Node) {
	code, scripted := p.Script[p.Depth]
	if !scripted {
		return
	}
	n.Offer(Postpone)
	if n.Taken = slices.IndexFunc(n.Options, func(o Option) bool { return o.code() == code }); n.Taken < 0 {
		n.Taken, p.Diverged = 0, true
	}
}

// Reset prepares for a new search.
func (p *Path) Reset() { p.Nodes, p.OverBound = p.Nodes[:0], false }

// Rewind prepares to run the same choices again.
func (p *Path) Rewind() { p.Depth, p.spent = 0, 0 }

// Advance moves to the next path in depth-first order, and reports whether there is one.
func (p *Path) Advance() bool {
	for i := len(p.Nodes) - 1; i >= 0; i-- {
		if n := &p.Nodes[i]; n.Taken+1 < len(n.Options) {
			n.Taken++
			p.Nodes = p.Nodes[:i+1]
			return true
		}
	}
	return false
}

// Covered estimates the share of all paths that come before this one, as if the options of
// each choice led to equally many.
func (p *Path) Covered() (share float64) {
	weight := 1.0
	for _, n := range p.Nodes {
		weight /= float64(len(n.Options))
		share += weight * float64(n.Taken)
	}
	return share
}

// code numbers an option for a replay token, from 0.
func (o Option) code() int32 {
	if o.Spurious {
		return 2*o.Pick + 2
	}
	return max(2*o.Pick+1, 0)
}

// Token writes the choices as "start-depth.code-depth.code", leaving out first options.
func (p *Path) Token(start string) string {
	parts := []string{start}
	for depth, n := range p.Nodes[:p.Depth] {
		if n.Taken > 0 {
			parts = append(parts, fmt.Sprintf("%d.%d", depth, n.Options[n.Taken].code()))
		}
	}
	return strings.Join(parts, "-")
}

// ParseToken returns a token's start and its Script, which is nil if it is malformed.
func ParseToken(token string) (start string, script map[int]int32) {
	parts := strings.Split(token, "-")
	script = map[int]int32{}
	for _, part := range parts[1:] {
		left, right, _ := strings.Cut(part, ".")
		depth, err1 := strconv.ParseUint(left, 10, 31)
		code, err2 := strconv.ParseUint(right, 10, 31)
		if err1 != nil || err2 != nil {
			return "", nil
		}
		script[int(depth)] = int32(code)
	}
	return parts[0], script
}

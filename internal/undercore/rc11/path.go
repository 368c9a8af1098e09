package rc11

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// An option is one way to go on from a choice.
type option struct {
	place    int32 // a position in modification order, or whatever else the choice is among
	spurious bool
	costly   bool // counts against Config.Preemptions
}

// postpone is the place of the option that puts off a read.
const postpone = -1

// A node is a choice. Its options are worked out once, when the search first comes to it.
type node struct {
	tag     uint64 // who chose and where, to notice a program that does not repeat itself
	options []option
	taken   int
	closed  bool // takes no more offers
	rare    bool // a random search should seldom leave the first option
}

// offer adds a last option, unless one has been offered before.
func (n *node) offer(opt option) {
	if !n.closed && (len(n.options) == 0 || n.options[len(n.options)-1] != opt) {
		n.options = append(n.options, opt)
	}
}

// A path is the choices of one run. The next run repeats them up to the last that has
// an option left.
type path struct {
	nodes    []node
	depth    int  // choices made in this run
	fresh    bool // nodes[depth] is new
	diverged bool

	budget, spent int  // costly options; a negative budget is no limit
	overBudget    bool // some option was left out for its cost

	random *rand.Rand
	calm   float64       // the chance of a first option in this random run
	script map[int]int32 // the places to replay, by depth, where they are not the first option's
}

// arrive comes to the next choice. If it is new, the caller must fill the node returned.
func (p *path) arrive(tag uint64) *node {
	if p.fresh = p.depth == len(p.nodes); !p.fresh {
		p.diverged = p.diverged || p.nodes[p.depth].tag != tag
		return nil
	}
	p.nodes = slices.Grow(p.nodes, 1)[:p.depth+1]
	n := &p.nodes[p.depth]
	*n = node{tag: tag, options: n.options[:0]}
	return n
}

// choose makes the choice that arrive came to.
func (p *path) choose() option {
	n := &p.nodes[p.depth]
	if p.fresh {
		p.open(n)
	}
	p.depth++
	opt := n.options[n.taken]
	if opt.costly {
		p.spent++
	}
	return opt
}

func (p *path) open(n *node) {
	switch {
	case p.script != nil:
		p.follow(n)
	case p.random != nil:
		calm := p.calm
		if n.rare {
			calm = 0.9
		}
		if p.random.Float64() >= calm {
			n.taken = p.random.IntN(len(n.options))
		}
	case p.budget >= 0 && p.spent >= p.budget:
		all := len(n.options)
		n.options = slices.DeleteFunc(n.options, func(o option) bool { return o.costly })
		p.overBudget = p.overBudget || len(n.options) < all
	}
}

func (p *path) follow(n *node) {
	code, scripted := p.script[p.depth]
	if !scripted {
		return
	}
	n.offer(option{place: postpone})
	if n.taken = slices.IndexFunc(n.options, func(o option) bool { return o.code() == code }); n.taken < 0 {
		n.taken, p.diverged = 0, true
	}
}

// reset prepares for a new search.
func (p *path) reset() { p.nodes, p.overBudget = p.nodes[:0], false }

// rewind prepares to run the same choices again.
func (p *path) rewind() { p.depth, p.spent = 0, 0 }

// advance moves to the next path in depth-first order, and reports whether there is one.
func (p *path) advance() bool {
	for i := len(p.nodes) - 1; i >= 0; i-- {
		if n := &p.nodes[i]; n.taken+1 < len(n.options) {
			n.taken++
			p.nodes = p.nodes[:i+1]
			return true
		}
	}
	return false
}

// code numbers an option for a replay token, from 0.
func (o option) code() int32 {
	if o.spurious {
		return 2*o.place + 2
	}
	return max(2*o.place+1, 0)
}

const tokenStart, everyRoundTokenStart = "v1", "v1r"

// token writes the choices as "depth.code-depth.code", leaving out first options.
func (p *path) token(everyRound bool) string {
	version := tokenStart
	if everyRound {
		version = everyRoundTokenStart
	}
	var parts []string
	for depth, n := range p.nodes[:p.depth] {
		if n.taken > 0 {
			parts = append(parts, fmt.Sprintf("%d.%d", depth, n.options[n.taken].code()))
		}
	}
	return strings.Join(append([]string{version}, parts...), "-")
}

func parseToken(token string) (script map[int]int32, everyRound, ok bool) {
	parts := strings.Split(token, "-")
	script = map[int]int32{}
	for _, part := range parts[1:] {
		left, right, _ := strings.Cut(part, ".")
		depth, err1 := strconv.ParseUint(left, 10, 31)
		code, err2 := strconv.ParseUint(right, 10, 31)
		if err1 != nil || err2 != nil {
			return nil, false, false
		}
		script[int(depth)] = int32(code)
	}
	everyRound = parts[0] == everyRoundTokenStart
	return script, everyRound, everyRound || parts[0] == tokenStart
}

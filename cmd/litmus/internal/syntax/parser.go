package syntax

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

const (
	maxBytes     = 128 << 10
	maxNesting   = 100
	maxThreads   = rc11.MaxThreads - 1 // one more starts and joins them
	maxCells     = 256
	maxRegisters = 256 // in one thread
)

// Parse reads one test. An error that belongs to a line is an *Error.
func Parse(r io.Reader) (test *Test, err error) {
	text, err := decode(r)
	if err != nil {
		return nil, err
	}
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Error:
			err = fault
		default:
			panic(fault)
		}
	}()
	p := parser{scanner: scanner{rest: text, line: 1}}
	p.test.Name = p.header()
	p.advance()
	p.initialState()
	p.threads()
	p.markPrivateCells()
	p.finalSection()
	return &p.test, nil
}

// A parser descends recursively, and gives up by panicking with an *Error.
type parser struct {
	scanner
	next    token
	nesting int
	loops   int // around the current statement
	test    Test
	names
}

func (p *parser) advance() token {
	t := p.next
	p.next = p.scan()
	p.refuseKernel()
	return t
}

// peek returns the token after the next.
func (p *parser) peek() token {
	ahead := p.scanner
	return ahead.scan()
}

func (p *parser) at(texts ...string) bool { return slices.Contains(texts, p.next.text) }

func (p *parser) accept(texts ...string) bool {
	found := p.at(texts...)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		panic(p.expected(strconv.Quote(text)))
	}
}

func (p *parser) expected(what string) *Error {
	return Errorf(p.next.line, "expected %s, found %v", what, p.next)
}

// list reads items up to and including closer. The last separator is optional.
func (p *parser) list(separator, closer string, item func()) {
	for !p.accept(closer) {
		item()
		if !p.at(closer) && !p.accept(separator) {
			panic(p.expected(strconv.Quote(separator) + " or " + strconv.Quote(closer)))
		}
	}
}

// nest counts a level of recursion until the function that it returns is called.
func (p *parser) nest() (leave func()) {
	if p.nesting++; p.nesting > maxNesting {
		panic(Errorf(p.next.line, "nesting is deeper than the limit of %d", maxNesting))
	}
	return func() { p.nesting-- }
}

func (p *parser) name() token {
	if !p.next.isWord() {
		panic(p.expected("a name"))
	}
	return p.advance()
}

func (p *parser) number() int64 {
	sign := ""
	if p.accept("-") {
		sign = "-"
	}
	if !p.next.isNumber() {
		panic(p.expected("a number"))
	}
	t := p.advance()
	n, err := strconv.ParseInt(sign+strings.TrimRight(t.text, "uUlL"), 0, 64)
	if err != nil {
		panic(Errorf(t.line, "%v is not a signed 64-bit integer", t))
	}
	return n
}

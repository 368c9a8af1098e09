package hazard_test

import (
	"fmt"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hazard"
)

type node struct {
	value core.Plain[int] // an int, which package modelcheck can watch
	next  core.Pointer[node]
}

// removed is what the link of a removed node points to.
var removed = new(node)

// A list has any number of readers, and one writer at a time.
type list struct {
	domain *hazard.Domain[node]
	head   core.Pointer[node]
}

func (l *list) Contains(value int) bool {
	here, ahead := l.domain.Acquire(), l.domain.Acquire()
	defer here.Release()
	defer ahead.Release()
	for link := &l.head; ; here, ahead = ahead, here {
		switch n := ahead.Protect(link); { // here protects the node that holds link
		case n == nil:
			return false
		case n == removed: // that node has left the list, so start again
			link = &l.head
		case n.value.Get() == value:
			return true
		default:
			link = &n.next
		}
	}
}

func (l *list) Remove(value int) {
	for link := &l.head; link.Load() != nil; link = &link.Load().next {
		if n := link.Load(); n.value.Get() == value {
			link.Store(n.next.Load())
			n.next.Store(removed) // before any node after n can be retired
			l.domain.Retire(n)
			return
		}
	}
}

func (l *list) Push(value int) {
	n := new(node)
	n.value.Set(value)
	n.next.Store(l.head.Load())
	l.head.Store(n)
}

// Two guards take turns to walk a list. A removed node must stop pointing into the list:
// otherwise a reader that stands on it could follow its link to a node that has been reclaimed.
func Example_walk() {
	l := &list{domain: hazard.NewDomain(func(n *node) { fmt.Println("recycling", n.value.Get()) })}
	for value := range 3 {
		l.Push(value)
	}
	l.Remove(1)
	l.domain.Reclaim()
	fmt.Println(l.Contains(0), l.Contains(1), l.Contains(2))
	// Output:
	// recycling 1
	// true false true
}

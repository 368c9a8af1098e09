package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// typists stand in for the people who ask for completions while the index is being built.
type typists struct {
	done    chan struct{}
	wg      sync.WaitGroup
	queries []int
	errs    []error
}

func startTypists(x index, n int) *typists {
	t := &typists{done: make(chan struct{}), queries: make([]int, n), errs: make([]error, n)}
	for id := range n {
		t.wg.Go(func() {
			for t.errs[id] == nil {
				queries, err := typeAWord(x)
				t.queries[id], t.errs[id] = t.queries[id]+queries, err
				select {
				case <-t.done:
					return
				case <-time.After(100 * time.Microsecond):
				}
			}
		})
	}
	return t
}

// stop returns how many queries were answered, and any that were answered wrongly.
func (t *typists) stop() (queries int, err error) {
	close(t.done)
	t.wg.Wait()
	for _, n := range t.queries {
		queries += n
	}
	return queries, errors.Join(t.errs...)
}

// typeAWord picks a word that is in the index, and asks for completions after each of its
// first letters. Each answer must be in order, and must not pass over the word.
func typeAWord(x index) (queries int, err error) {
	const shown, longest = 10, 12
	word, _, _ := x.words.Floor(string([]rune{'A' + rand.N('z'-'A'+1), 'a' + rand.N[rune](26)}))
	for queries < min(len(word), longest) {
		queries++
		answer := x.complete(word[:queries], shown)
		at, found := slices.BinarySearch(answer, word)
		if !slices.IsSorted(answer) || !found && at < shown {
			return queries, fmt.Errorf("%q was completed as %q, though %q was in the index", word[:queries], answer, word)
		}
	}
	return queries, nil
}

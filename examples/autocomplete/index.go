package main

import (
	"bytes"
	"io/fs"
	"iter"
	"strings"
	"sync"

	"github.com/fenceline-go/fenceline/sortedmap"
)

// An index is a sorted set of words. Any goroutine may add to it or query it at any time.
type index struct {
	words *sortedmap.Map[string, struct{}]
}

func newIndex() index { return index{sortedmap.New[string, struct{}]()} }

// complete returns the first words that begin with prefix. They lie side by side in the
// map, starting at the prefix itself. No writer can make it wait.
func (x index) complete(prefix string, limit int) (words []string) {
	for word := range x.words.From(prefix) {
		if len(words) == limit || !strings.HasPrefix(word, prefix) {
			break
		}
		words = append(words, word)
	}
	return words
}

// addTree adds the words of every file, from several goroutines.
func (x index) addTree(tree fs.FS, workers int) error {
	texts := make(chan []byte, workers)
	var wg sync.WaitGroup
	defer wg.Wait()
	defer close(texts)
	for range workers {
		wg.Go(func() {
			for text := range texts {
				for word := range wordsIn(text) {
					x.words.LoadOrStore(string(word), struct{}{}) // takes no lock for a known word
				}
			}
		})
	}
	return eachFile(tree, func(text []byte) { texts <- text })
}

// eachFile calls f with the contents of each regular file that is not binary.
func eachFile(tree fs.FS, f func(text []byte)) error {
	return fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		text, err := fs.ReadFile(tree, name)
		if err == nil && !bytes.Contains(text, []byte{0}) {
			f(text)
		}
		return err
	})
}

func wordsIn(text []byte) iter.Seq[[]byte] {
	return bytes.FieldsFuncSeq(text, func(r rune) bool {
		return r != '_' && (r < '0' || r > '9') && (r < 'A' || r > 'Z') && (r < 'a' || r > 'z')
	})
}

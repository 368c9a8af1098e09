// Wordcount counts the words in a tree of files, from several goroutines that share
// one hashmap.Map and one counter.Counter.
//
//	go run ./examples/wordcount "$(go env GOROOT)/src"
//
// It prints the commonest words. Then it counts again with one goroutine and a Go
// map, and fails if the two counts differ. A word is a run of letters.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"runtime"
	"slices"
	"time"
)

const wordsShown = 10

const usage = `usage: wordcount DIR

Prints the commonest words in the files under DIR.`

func main() {
	log.SetFlags(0)
	flag.Usage = func() { log.Print(usage) }
	if flag.Parse(); flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(os.Stdout, flag.Arg(0)); err != nil {
		log.Fatal("wordcount: ", err)
	}
}

func run(out io.Writer, dir string) error {
	files, err := filesIn(dir)
	if err != nil {
		return err
	}

	start, workers := time.Now(), max(runtime.GOMAXPROCS(0), 2)
	var t tally
	if err := t.addFiles(files, workers); err != nil {
		return err
	}
	fmt.Fprintf(out, "%d goroutines found %d words, %d of them different, in %d files (%v)\n",
		workers, t.total.Value(), t.words.Size(), len(files), since(start))
	counts := maps.Collect(t.words.All())
	for _, word := range commonest(counts) {
		fmt.Fprintf(out, "%10d %s\n", counts[word], word)
	}

	start = time.Now()
	want, total, err := countAlone(files)
	if err != nil {
		return err
	}
	if !maps.Equal(counts, want) || t.total.Value() != total {
		return errors.New("a sequential count disagrees; did the files change meanwhile?")
	}
	fmt.Fprintf(out, "a sequential count agrees (%v)\n", since(start))
	return nil
}

func commonest(counts map[string]int) []string {
	sorted := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b))
	})
	return sorted[:min(len(sorted), wordsShown)]
}

func since(start time.Time) time.Duration { return time.Since(start).Round(time.Millisecond) }

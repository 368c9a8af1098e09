// Autocomplete indexes the words of a source tree in a sortedmap.Map, while other
// goroutines use the same map to complete prefixes, as an editor does while it starts up.
//
//	go run ./examples/autocomplete "$(go env GOROOT)/src" Mutex http2Err
//
// It prints the completions of each prefix. Then it sorts the words in the ordinary way,
// and fails if the index differs. A word is a run of ASCII letters, digits and underscores.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"runtime"
	"slices"
	"time"
)

const usage = `usage: autocomplete [-n COUNT] DIR [PREFIX ...]

Indexes the words in the files under DIR, and prints those that begin with each PREFIX.
`

func main() {
	log.SetFlags(0)
	limit := flag.Int("n", 10, "print at most `COUNT` words for each prefix")
	flag.Usage = func() {
		log.Print(usage)
		flag.PrintDefaults()
	}
	if flag.Parse(); flag.NArg() == 0 || *limit < 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(os.Stdout, flag.Arg(0), flag.Args()[1:], *limit); err != nil {
		log.Fatal("autocomplete: ", err)
	}
}

func run(out io.Writer, dir string, prefixes []string, limit int) error {
	if info, err := os.Stat(dir); err != nil {
		return err
	} else if !info.IsDir() {
		return fmt.Errorf("%s is not a directory", dir)
	}
	tree, index, start := os.DirFS(dir), newIndex(), time.Now()

	typists := startTypists(index, 2)
	err := index.addTree(tree, max(runtime.GOMAXPROCS(0), 2))
	queries, queryErr := typists.stop()
	if err := errors.Join(err, queryErr); err != nil {
		return err
	}
	fmt.Fprintf(out, "indexed %d different words in %v, and answered %d queries meanwhile\n",
		index.words.Size(), time.Since(start).Round(time.Millisecond), queries)
	for _, prefix := range prefixes {
		for _, word := range index.complete(prefix, limit) {
			fmt.Fprintln(out, word)
		}
	}

	want, err := sortedWords(tree)
	if err != nil {
		return err
	}
	if !slices.Equal(index.complete("", len(want)+1), want) {
		return errors.New("sorting the words gives another list; did the files change meanwhile?")
	}
	fmt.Fprintln(out, "sorting the words gives the same list")
	return nil
}

// sortedWords does without the index.
func sortedWords(tree fs.FS) (words []string, err error) {
	seen := map[string]bool{}
	err = eachFile(tree, func(text []byte) {
		for word := range wordsIn(text) {
			if !seen[string(word)] {
				words = append(words, string(word))
				seen[words[len(words)-1]] = true
			}
		}
	})
	slices.Sort(words)
	return words, err
}

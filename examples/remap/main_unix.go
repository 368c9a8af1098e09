//go:build unix

package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"github.com/fenceline-go/fenceline/core"
)

const usage = `usage: remap

Replaces and unmaps a temporary file under its readers, and checks what they read.`

func main() {
	flag.Usage = func() { fmt.Fprintln(os.Stderr, usage) }
	if flag.Parse(); flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}

	const versions = 500
	dir, err := os.MkdirTemp("", "remap")
	if err != nil {
		log.Fatal(err)
	}
	reads, err := replaceUnderReaders(filepath.Join(dir, "data"), versions)
	if err = errors.Join(err, os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d whole reads while %d versions were mapped and unmapped\n", reads, versions)
}

// replaceUnderReaders fills each version with one byte, and has readers check every page.
func replaceUnderReaders(path string, versions int) (reads int64, err error) {
	var file mappedFile
	var done, mixed core.Bool
	var readCount core.Int64
	check := func(data []byte) {
		if len(data) == 0 {
			return
		}
		if bytes.Count(data, data[:1]) != len(data) {
			mixed.Store(true)
		}
		readCount.Add(1)
	}
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for last := false; !last; runtime.Gosched() {
				last = done.Load()
				file.view(check)
			}
		})
	}

	for version := 0; version < versions && err == nil; version++ {
		if err = replace(path, bytes.Repeat([]byte{byte(version)}, 64<<10)); err == nil {
			err = file.reload(path)
		}
	}
	done.Store(true)
	readers.Wait()
	if mixed.Load() {
		err = errors.Join(err, errors.New("a reader saw two versions at once"))
	}
	return readCount.Load(), errors.Join(err, file.close(context.Background()))
}

// replace renames a new file over path. Writing in place would change what is mapped.
func replace(path string, data []byte) error {
	if err := os.WriteFile(path+".new", data, 0o600); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

// Watchtest is go test -tags modelcheck with ordinary memory watched, and nothing else
// changed. It takes any of go test's arguments but -tags and -gcflags. The proofs run under it:
//
//	go run ./cmd/modelcheck/internal/watchtest ./internal/test/proof
package main

import (
	"fmt"
	"os"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/build"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/rewrite"
)

func main() {
	build.ServeGoCommand()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "watchtest:", err)
		os.Exit(1)
	}
}

func run() error {
	scratch, err := os.MkdirTemp("", "watchtest")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	builder, err := build.New(scratch, build.Options{MemoryOnly: true})
	if err != nil {
		return err
	}
	test := builder.GoTest([]string{rewrite.Module}, os.Args[1:]...)
	test.Stdout, test.Stderr = os.Stdout, os.Stderr
	return test.Run()
}

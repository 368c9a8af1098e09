//go:build fenceline_never

package main

// Only rewritten code imports the models. This file is never compiled, but it makes
// go mod vendor copy them.
import (
	_ "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/atomic"
	_ "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/iter"
	_ "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/modelcheck"
	_ "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/random"
	_ "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/reflect"
	_ "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/sync"
	_ "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/testing"
)

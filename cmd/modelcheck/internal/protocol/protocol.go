// Package protocol is what the command and a test binary tell each other. Each search has
// a process of its own, which finds its Request in the environment and writes files in return.
package protocol

import (
	"encoding/json"
	"os"
	"time"
)

const variable = "MODELCHECK_REQUEST"

// A Request asks for one test to be searched.
type Request struct {
	Budget      time.Duration
	Preemptions int // negative for no bound
	Timers      bool
	Replay      string
	Filter      Filter

	// Late makes each sleep seem to last a little longer than asked.
	Late bool

	// AsWritten runs the test once, since it starts its own searches.
	AsWritten bool

	// MaySplit asks for the search to be given up if it does not end soon, and the test has several subtests.
	MaySplit bool

	VerdictFile, ProgressFile string
}

// Environ returns r as an entry of the environment.
func (r Request) Environ() string {
	text, _ := json.Marshal(r)
	return variable + "=" + string(text)
}

// Received returns this process's Request, and keeps it from any process that the test starts.
// Without one, tests run as written.
func Received() Request {
	var r Request
	if json.Unmarshal([]byte(os.Getenv(variable)), &r) != nil {
		r.AsWritten = true
	}
	os.Unsetenv(variable)
	return r
}

// An Outcome is how a search has ended.
type Outcome string

const (
	Complete   Outcome = "complete"
	Incomplete Outcome = "incomplete"
	Refused    Outcome = "refused"
	Failed     Outcome = "failed"
	Skipped    Outcome = "skipped"
)

// A Verdict is the result of a Request.
type Verdict struct {
	Outcome  Outcome
	Failure  string   // with its trace; or why the test was refused or skipped
	Coverage string   // how far the search went
	Token    string   // replays the failure
	FirstRun bool     // it failed in its first run
	Timed    bool     // it is a failed assertion, after the clock has moved
	Split    []string // the subtests, if the search was given up for their sake
}

// Write saves v for [Read].
func (v Verdict) Write(file string) error {
	text, _ := json.Marshal(v)
	return os.WriteFile(file, text, 0o666)
}

// Read returns the Verdict in a file.
func Read(file string) (v Verdict, err error) {
	text, err := os.ReadFile(file)
	if err == nil {
		err = json.Unmarshal(text, &v)
	}
	return v, err
}

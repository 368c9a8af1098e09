// Package rc11 runs a small concurrent program over and over, until it has seen
// each execution that the RC11 memory model allows (Lahav, Vafeiadis, Kang, Hur
// and Dreyer, PLDI 2017), with C++20's release sequences.
//
// An execution is a graph of events. In RC11 program order and reads-from form no
// cycle, so the graph can grow one event at a time while the program runs: a read
// chooses among the writes that coherence allows, and a write chooses its place in
// modification order (graph.go). A choice that would leave the SeqCst events without
// a total order is never offered (seqcst.go), so the program only ever sees states
// that the model allows, and any failure in a run is real.
//
// The exhaustive search does not branch over thread orders. Threads take turns by a
// fixed rule, and a read has one more choice: to be postponed until a write that does
// not exist yet. Each graph is then built in exactly one way (choices.go). The
// bounded and random searches branch over thread orders instead (schedule.go), and a
// search with a budget makes all three in turn (budget.go).
//
// Threads are coroutines, so only one runs at a time. A spin loop is cut when it
// repeats itself (spin.go), and waiting has C++'s guarantee and no more (wait.go).
// Channels and locks are built from steps on objects (step.go), and data races on ordinary
// memory are found as it is used (plain.go).
//
// The packages below this one know nothing of the memory model. choice keeps the path of
// the search, clock has vector clocks, shadow finds races, and probe judges loops. callers
// reads call stacks, source reads the program's text, trace prints an execution, and
// watchdog refuses a test that does what the checker cannot see.
package rc11

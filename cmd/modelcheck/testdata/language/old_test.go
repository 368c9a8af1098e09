//go:build go1.21

package language

import "testing"

func TestOldLoopsShareTheirVariables(*testing.T) {
	var each []*int
	for _, v := range map[int]int{1: 1, 2: 2} {
		each = append(each, &v)
	}
	must(each[0] == each[1])
}

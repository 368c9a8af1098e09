package report

import (
	"fmt"
	"image/color"
	"math"
	"strconv"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

// styles gives each verdict's look. The colours are from Okabe and Ito's palette
// for colour-blind readers.
var styles = map[measure.Verdict]struct {
	terminal, markdown string
	colour             color.Color
}{
	measure.Win:   {"1;34", "🔵 win", color.RGBA{0x00, 0x72, 0xb2, 0xff}},
	measure.Level: {"2", "⚪ level", color.Gray{0x99}},
	measure.Noisy: {"2", "⚪ noisy", color.Gray{0x99}},
	measure.Loss:  {"1;31", "🟠 loss", color.RGBA{0xd5, 0x5e, 0x00, 0xff}},
}

func quantity(v float64, unit measure.Unit) string {
	switch unit {
	case measure.CPU, measure.Stalls:
		return digits(v) + "%"
	case measure.Factor:
		return digits(v)
	case measure.Bytes:
		return scaled(v, "B", "kB", "MB", "GB")
	}
	return scaled(v, "ns", "µs", "ms", "s")
}

// scaled writes v in the best of units, each a thousand times the last.
func scaled(v float64, units ...string) string {
	for len(units) > 1 && v >= 999.5 {
		v, units = v/1000, units[1:]
	}
	return digits(v) + " " + units[0]
}

// decimals returns how many places show v to about three significant digits.
func decimals(v float64) int {
	switch {
	case v >= 100:
		return 0
	case v >= 10:
		return 1
	}
	return 2
}

func digits(v float64) string { return strconv.FormatFloat(v, 'f', decimals(v), 64) }

func times(ratio float64) string { return digits(ratio) + "×" }

func spread(c measure.Cell) string {
	if math.IsNaN(c.Spread) {
		return "once"
	}
	return fmt.Sprintf("±%.0f%%", 100*c.Spread)
}

// allocNoise is the rate of allocation, per operation, below which the
// allocations are the runtime's and the harness's own.
const allocNoise = 0.001

func allocs(perOp float64) string {
	if perOp < allocNoise {
		return "0"
	}
	if perOp >= 10 {
		return fmt.Sprintf("%.0f", perOp)
	}
	return strconv.FormatFloat(perOp, 'g', 2, 64)
}

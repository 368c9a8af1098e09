package report

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"image/color"
	"io"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// ErrNoPeers reports that a run has nothing for WriteSVG to draw.
var ErrNoPeers = errors.New("none of the selected workloads has a peer to compare with")

// WriteSVG plots the headline rows or, if the run has none, all of its rows.
func (r Report) WriteSVG(w io.Writer) error {
	rows := r.headlines()
	if len(rows) == 0 {
		rows = compareAll(r.Rows)
	}
	b := drawable(rows)
	if len(b) == 0 {
		return ErrNoPeers
	}
	m := r.Machine
	svg, err := b.svg(fmt.Sprintf("fenceline on %s/%s, %d cores, %s, %s back end", m.GOOS, m.GOARCH, m.Cores, m.Go, m.Backend))
	if err == nil {
		_, err = w.Write(svg)
	}
	return err
}

// bars is a plot with a bar for each row, from a ratio of 1 to the row's ratio.
type bars []Comparison

// drawable leaves out the rows that have no place on a logarithmic axis: those
// without a peer, and those in which a figure is zero.
func drawable(rows []Comparison) bars {
	return slices.DeleteFunc(slices.Clone(rows), func(c Comparison) bool { return c.Ratio <= 0 || math.IsInf(c.Ratio, 0) })
}

// The plot's dimensions, in points.
const (
	plotWidth    = 680
	rowHeight    = 20
	barHeight    = 12
	verdictWidth = 32
	inset        = 8
)

func (b bars) svg(title string) ([]byte, error) {
	p := plot.New()
	for _, style := range []*text.Style{&p.Title.TextStyle, &p.X.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label} {
		style.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 11}
	}
	p.Title.Text, p.Title.Padding = title, inset

	var labels plot.ConstantTicks
	var captionWidth vg.Length
	low, high := 0.5, 2.0
	for i, c := range b {
		labels = append(labels, plot.Tick{Value: -float64(i), Label: c.Label})
		low, high = min(low, c.Ratio), max(high, c.Ratio)
		captionWidth = max(captionWidth, inset+verdictWidth+p.Y.Tick.Label.Width(c.caption()))
	}
	p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width = labels, 0, 0
	p.Y.Min, p.Y.Max = 0.4-float64(len(b)), 0.6
	p.X.Label.Text, p.X.Label.Padding = "times better than the best peer", 4
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(doublings)
	p.X.Min, p.X.Max = low/1.1, high*1.1

	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xdd}, color.Gray{0xee}
	p.Add(grid, b)

	height := vg.Length(len(b))*rowHeight + 55
	if title != "" {
		height += rowHeight
	}
	svg := vgsvg.New(plotWidth, height)
	canvas := draw.New(svg)
	canvas.SetColor(color.White) // the page around the plot may be dark
	canvas.Fill(canvas.Rectangle.Path())
	p.Draw(draw.Crop(canvas, inset, -inset-captionWidth, inset, -inset))
	var out bytes.Buffer
	_, err := svg.WriteTo(&out)
	return fitAnyFont(out.Bytes(), p.Y.Tick.Label), err
}

var textElement = regexp.MustCompile(`<text ([^>]*)>([^<]*)</text>`)

// fitAnyFont holds each text to the width that the layout gave it, since the viewer may
// have only a wider font. Arial and Helvetica have the widths of Liberation Sans.
func fitAnyFont(svg []byte, style text.Style) []byte {
	svg = bytes.ReplaceAll(svg, []byte("Liberation Sans"), []byte("Liberation Sans,Arial,Helvetica,sans-serif"))
	return textElement.ReplaceAllFunc(svg, func(element []byte) []byte {
		parts := textElement.FindSubmatch(element)
		width := style.Width(html.UnescapeString(string(parts[2])))
		return fmt.Appendf(nil, `<text textLength="%.1f" lengthAdjust="spacingAndGlyphs" %s>%s</text>`, width, parts[1], parts[2])
	})
}

// Plot draws the bars, and their captions in the margin on the right.
func (b bars) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	caption := p.Y.Tick.Label
	caption.XAlign = text.XLeft
	for i, c := range b {
		y, colour := toY(-float64(i)), styles[c.Verdict].colour
		canvas.StrokeLine2(draw.LineStyle{Color: colour, Width: barHeight}, toX(1), y, toX(c.Ratio), y)
		at := vg.Point{X: canvas.Max.X + inset, Y: y + caption.FontExtents().Descent}
		caption.Color = colour
		canvas.FillText(caption, at, string(c.Verdict))
		caption.Color, at.X = color.Black, at.X+verdictWidth
		canvas.FillText(caption, at, c.caption())
	}
	canvas.StrokeLine2(draw.LineStyle{Color: color.Black, Width: 1}, toX(1), canvas.Min.Y, toX(1), canvas.Max.Y)
}

func (c Comparison) caption() string { return c.Times() + " " + c.Peer }

// doublings marks the powers of two, or over a wide range those of ten.
func doublings(low, high float64) (ticks []plot.Tick) {
	base := 2.0
	if high/low > 200 {
		base = 10
	}
	for exp := math.Ceil(math.Log(low) / math.Log(base)); math.Pow(base, exp) <= high; exp++ {
		v := math.Pow(base, exp)
		ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprintf("%g×", v)})
	}
	return ticks
}

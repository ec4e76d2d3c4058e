package plots

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/phylonb/phylonb/phylo"
)

func TestTheContourOfABowlIsACircle(t *testing.T) {
	s := &phylo.Surface{X: Steps(-3, 3, 9), Y: Steps(-4, 4, 13)}
	for _, x := range s.X {
		s.LogL = append(s.LogL, sampled("", blue, s.Y, func(y float64) float64 { return -x*x - y*y }).y)
	}
	region, edge := newGrid(s).trace(-4)
	for i, x := range edge.x {
		if r := math.Hypot(x, edge.y[i]); math.Abs(r-2) > 0.002 {
			t.Fatalf("a point of the contour is at radius %v", r)
		}
	}
	area, start := 0.0, 0
	for i, x := range region.x {
		if next := i + 1; math.IsNaN(x) {
			start = next
		} else {
			if math.IsNaN(region.x[next]) {
				next = start
			}
			area += (x*region.y[next] - region.x[next]*region.y[i]) / 2
		}
	}
	if math.Abs(area-4*math.Pi) > 0.02 {
		t.Errorf("the region's area is %v, want 4π", area)
	}
}

func heights(s series) (counts []float64) {
	for i := 1; i < len(s.y); i += 2 {
		counts = append(counts, s.y[i])
	}
	return counts
}

func TestHistogramsCountEachValueOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		values, scale := make([]float64, 1+random.IntN(300)), math.Pow10(random.IntN(12)-6)
		for i := range values {
			values[i] = math.Round(random.NormFloat64()*30) * scale
		}
		total := 0.0
		for _, n := range heights(phylo.Must(Histogram(values)).series[0]) {
			total += n
		}
		if int(total) != len(values) {
			t.Fatalf("counted %v of %d values: %v", total, len(values), values)
		}
	}
}

func TestTickLabelsAreTheirValuesAndDoNotTouch(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		size := math.Pow(10, 20*random.Float64()-10)
		low := size * random.NormFloat64() * math.Pow10(random.IntN(4))
		high, length := low+size, vg.Length(200+random.IntN(500))
		ticks := ticker{length: length}.Ticks(low, high)
		if len(ticks) < 2 {
			t.Fatalf("%v to %v has the ticks %v", low, high, ticks)
		}
		for i, tick := range ticks {
			value, err := strconv.ParseFloat(strings.NewReplacer("−", "-", ",", "").Replace(tick.Label), 64)
			if err != nil || math.Abs(value-tick.Value) > 1e-6*size {
				t.Fatalf("the tick at %v is labelled %q", tick.Value, tick.Label)
			}
			if i > 0 && length*vg.Length((value-ticks[i-1].Value)/size) < keyText.width(tick.Label) && len(ticks) > 3 {
				t.Fatalf("the labels of %v touch in %v points", ticks, length)
			}
		}
	}
}

func TestThinningKeepsEverySpike(t *testing.T) {
	run := make([]vg.Point, 100000)
	for i := range run {
		run[i].X = vg.Length(i) / 250
	}
	run[12345].Y, run[12346].Y = 9, -9
	if kept := thinned(run); len(kept) > 4000 || !slices.Contains(kept, run[12345]) || !slices.Contains(kept, run[12346]) {
		t.Errorf("kept %d points, or lost a spike", len(kept))
	}
}

func TestTinyLikelihoodsKeepTheirDigits(t *testing.T) {
	if got := fromLog(math.Log(2.5) - 400*math.Ln10); got != "2.50e−400" {
		t.Errorf("got %s", got)
	}
}

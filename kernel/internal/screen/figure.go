package screen

import (
	"reflect"
	"strings"

	"gonum.org/v1/plot"

	"github.com/phylonb/phylonb/phylo"
	"github.com/phylonb/phylonb/plots"
)

// A picture is a figure or a slider.
type picture interface {
	MIME() (map[string][]byte, error)
	Size() (width, height int)
}

// renderPhylo renders the values that are shown as figures, and models.
func renderPhylo(value any) (b Bundle, ok bool, err error) {
	switch x := value.(type) {
	case picture:
		b, err = pictureBundle(x, nil)
	case *plot.Plot:
		b, err = pictureBundle(plots.FromPlot(x))
	case *phylo.Tree:
		if len(x.Tips()) == 0 {
			return Bundle{}, false, nil
		}
		if b, err = pictureBundle(plots.Tree(x)); err == nil {
			b.Data[mimeText] = []byte(plain(reflect.ValueOf(x)))
		}
	case phylo.Model:
		b, err = modelBundle(x)
	default:
		return Bundle{}, false, nil
	}
	return b, true, err
}

func pictureBundle(p picture, err error) (b Bundle, _ error) {
	if err != nil {
		return b, err
	}
	b.Data, err = p.MIME()
	b.Width, b.Height = p.Size()
	return b.withText(), err
}

// modelBundle shows the rate matrix, in symbols while some parameter is free.
func modelBundle(m phylo.Model) (Bundle, error) {
	if err := m.Err(); err != nil {
		return Bundle{}, err
	}
	parameters := m.Table()
	t, err := m.RatePattern()
	if q, errQ := m.Q(); errQ == nil {
		t = q.Table()
	} else if err != nil {
		return tableBundle(parameters), nil
	}
	var values []string
	for i := range parameters.Rows() {
		if name, value := parameters.At(i, 0), parameters.At(i, 1); value.IsNumber {
			values = append(values, name.Text+" = "+value.String())
		} else {
			values = append(values, name.Text+" ("+value.Text+")")
		}
	}
	if values != nil {
		t.Notes = append(t.Notes, "Parameters: "+strings.Join(values, ", ")+".")
	}
	return tableBundle(t), nil
}

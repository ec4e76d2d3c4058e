package controls

import "github.com/phylonb/phylonb/plots"

// maxSketch is the size in bytes beyond which an SVG has so many marks that a PNG is lighter on the page.
const maxSketch = 150 << 10

// Sketch is Draw for controls that are moving. If the function returns a figure,
// that is shown as SVG, which takes a fifth of the time of a PNG, and is returned.
func (p *Panel) Sketch() (*plots.Figure, error) {
	results, err := p.call()
	if err != nil {
		return nil, err
	}
	if len(results) == 1 {
		if figure, _ := results[0].(*plots.Figure); figure != nil {
			return figure, p.show([]any{sketch{figure}})
		}
	}
	return nil, p.show(results)
}

type sketch struct{ *plots.Figure }

func (s sketch) MIME() (map[string][]byte, error) {
	svg, err := s.Encode("svg")
	if len(svg) > maxSketch {
		return s.Figure.MIME()
	}
	return map[string][]byte{"text/plain": []byte(s.String()), "image/svg+xml": svg}, err
}

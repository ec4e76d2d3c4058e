package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

const likelihoodSlider = `pair := phylo.Must(phylo.Must(phylo.Example("primates")).Pair("human", "orang-utan")); ` +
	`display.Interact(func(kappa float64) (*plots.Figure, error) { ` +
	`return plots.LikelihoodCurve(phylo.Must(phylo.FitPair(pair, phylo.K80.WithKappa(kappa))), "d") }, ` +
	`display.Slider("kappa", 1, 40))`

// sweep moves a held slider to and fro at each refresh of the screen, which WebDriver is too slow for.
// It counts the refreshes that have a new picture, up to 100, and leaves their rate in window.rate.
const sweep = `(() => {
	const track = all(".noUi-base")[0].getBoundingClientRect(), start = performance.now()
	let frames = 0, moves = 0, shown
	const refresh = () => {
		const picture = document.querySelector(".widget-output img")
		if (picture?.complete && picture.naturalWidth > 0 && picture.src != shown) {
			shown = picture.src
			frames++
		}
		if (frames > 100) {
			window.rate = 100 / ((performance.now() - start) / 1000)
			return
		}
		const clientX = track.left + track.width * Math.abs(moves++ % 194 - 97) / 97
		const move = new MouseEvent("mousemove", {bubbles: true, buttons: 1, clientX, clientY: track.top})
		document.body.dispatchEvent(move)
		requestAnimationFrame(refresh)
	}
	refresh()
})()`

const rateLabel = "frames a second: "

// followADrag needs 100 pictures while the button is down, however long they take.
func followADrag(b *browser) {
	b.awaitText(".jp-Notebook h1", "A tour of phylonb")
	b.await(kernelIsIdle)
	b.runCell(likelihoodSlider)
	b.await(`all(".widget-output img").length == 1`)
	b.evaluate(`all(".widget-vbox")[0].scrollIntoView({block: "center"})`)
	b.mouse(".noUi-handle", buttonDown)
	b.evaluate(sweep)
	b.await("window.rate")
	b.photograph("drag")
	b.Log(rateLabel + b.evaluate("rate.toFixed(1)"))
}

// BenchmarkFramesOnScreen drags kappa under a likelihood curve in the tour, in Chromium with no GPU.
// The browser's helpers serve tests, so it runs that test and reads its log.
func BenchmarkFramesOnScreen(b *testing.B) {
	var sum float64
	for b.Loop() {
		log, err := exec.Command(os.Args[0], "-test.v", "-test.run=^TestAHandout$/^follows_a_drag$").CombinedOutput()
		_, logged, found := strings.Cut(string(log), rateLabel)
		if err == nil && !found {
			b.Skipf("%s", log)
		}
		var rate float64
		if _, errRate := fmt.Sscan(logged, &rate); err != nil || errRate != nil {
			b.Fatalf("%s", log)
		}
		sum += rate
	}
	b.ReportMetric(sum/float64(b.N), "frames/s")
	b.ReportMetric(0, "ns/op")
}

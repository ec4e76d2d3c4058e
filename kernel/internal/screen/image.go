package screen

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	_ "image/gif"  // for image.Decode
	_ "image/jpeg" // for image.Decode
	"image/png"
	"os"
)

// sharpFrom is the width from which an image is taken to be made for a
// high-density screen. Narrower ones have each pixel doubled.
const sharpFrom = 800

// imageBundle holds two image pixels for each pixel of the page.
func imageBundle(img image.Image) (Bundle, error) {
	size := img.Bounds().Size()
	if img.Bounds().Empty() || size.X > 1<<15 || size.Y > 1<<15 {
		return Bundle{}, fmt.Errorf("cannot show an image of %d × %d pixels", size.X, size.Y)
	}
	if max(size.X, size.Y) < sharpFrom {
		img = doubled(img)
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		return Bundle{}, err
	}
	b := richBundle(mimePNG, encoded.String(), describeImage(size.X, size.Y))
	b.Width, b.Height = (img.Bounds().Dx()+1)/2, (img.Bounds().Dy()+1)/2
	return b, nil
}

func doubled(img image.Image) image.Image {
	from := img.Bounds()
	to := image.NewNRGBA(image.Rect(0, 0, 2*from.Dx(), 2*from.Dy()))
	for y := range to.Rect.Dy() {
		for x := range to.Rect.Dx() {
			to.Set(x, y, img.At(from.Min.X+x/2, from.Min.Y+y/2))
		}
	}
	return to
}

func describeImage(width, height int) string {
	return fmt.Sprintf("[image, %d × %d pixels]", width, height)
}

// loadImage accepts what Image does.
func loadImage(source any) (Bundle, error) {
	switch s := source.(type) {
	case image.Image:
		return Render(s)
	case []byte:
		return encodedImage(s)
	case string:
		data, err := os.ReadFile(s)
		if err != nil {
			return Bundle{}, err
		}
		b, err := encodedImage(data)
		if err != nil {
			return Bundle{}, fmt.Errorf("%s: %w", s, err)
		}
		return b, nil
	}
	return Bundle{}, fmt.Errorf("need a file name, a file's bytes or an image.Image, not %T", source)
}

func encodedImage(data []byte) (Bundle, error) {
	config, format, err := image.DecodeConfig(bytes.NewReader(data))
	switch {
	case err == nil && (format == "png" || format == "jpeg"):
		return richBundle("image/"+format, string(data), describeImage(config.Width, config.Height)), nil
	case err == nil:
		img, _, err := image.Decode(bytes.NewReader(data))
		if err != nil {
			return Bundle{}, err
		}
		return imageBundle(img)
	case !errors.Is(err, image.ErrFormat):
		return Bundle{}, fmt.Errorf("the image is damaged: %w", err)
	case bytes.Contains(data[:min(len(data), 4096)], []byte("<svg")):
		return richBundle(mimeSVG, string(data), "[SVG image]"), nil
	}
	return Bundle{}, errors.New("not a PNG, JPEG, GIF or SVG image")
}

//go:build !amd64

package vec

func supported() level { return portable }

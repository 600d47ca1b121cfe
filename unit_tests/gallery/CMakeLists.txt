# Tests of the gallery layer.

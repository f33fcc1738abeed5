// Package spheres packs N unit spheres in the smallest sphere.
//
// It follows Hifi and Yousef, "Optimisation par essais particulières pour un
// problème de placement de sphères". The problem is not linear: it is this module's
// example of solving a sequence of LPs. Nothing here proves a packing optimal.
package spheres

package verify

// WeighCertificate lets a test stand in for the prover.
var WeighCertificate = (*Judge).weighCertificate

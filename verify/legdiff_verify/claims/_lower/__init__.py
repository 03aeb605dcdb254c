"""The lower bounds of Section 5, which rest on one auxiliary function:

f_1 = c_tilde (phi_0(x) phi_0(y) + N^(-mu_1 - 1/s) phi_1(y) (phi_(k_1)(x) + ... + phi_(k_N)(x))),
for any N different indices k_i from N + r to 3N + r. Below, g is the r-th derivative of that sum.
"""

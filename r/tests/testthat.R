library(testthat)
library(proxmix)

test_check("proxmix")

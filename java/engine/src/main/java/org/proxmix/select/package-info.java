/** Selection among candidate covariates: a lasso path, refits without the penalty, and a choice by EBIC. */
@org.jspecify.annotations.NullMarked
package org.proxmix.select;

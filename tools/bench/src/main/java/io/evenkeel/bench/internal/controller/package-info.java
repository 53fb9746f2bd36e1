/** Loads a controller with simulated operators. */
@NullMarked
package io.evenkeel.bench.internal.controller;

import org.jspecify.annotations.NullMarked;

/** Balances a topology that a Flux YAML file describes. */
@NullMarked
package io.evenkeel.bridge.flux;

import org.jspecify.annotations.NullMarked;

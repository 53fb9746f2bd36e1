/** Reads a Flux command line and its YAML file, with the entries that are for Evenkeel. */
@NullMarked
package io.evenkeel.bridge.internal.flux;

import org.jspecify.annotations.NullMarked;

/** The commands that watch and steer a running controller. */
@NullMarked
package io.evenkeel.cli.internal.operate;

import org.jspecify.annotations.NullMarked;

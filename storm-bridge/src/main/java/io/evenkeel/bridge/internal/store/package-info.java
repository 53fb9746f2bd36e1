@NullMarked
package io.evenkeel.bridge.internal.store;

import org.jspecify.annotations.NullMarked;

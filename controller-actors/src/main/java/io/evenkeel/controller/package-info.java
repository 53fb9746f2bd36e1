/** The controller that plans and runs migrations. Only this package is public API. */
@NullMarked
package io.evenkeel.controller;

import org.jspecify.annotations.NullMarked;

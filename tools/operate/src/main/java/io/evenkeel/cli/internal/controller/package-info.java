/** The command that runs a controller node. */
@NullMarked
package io.evenkeel.cli.internal.controller;

import org.jspecify.annotations.NullMarked;

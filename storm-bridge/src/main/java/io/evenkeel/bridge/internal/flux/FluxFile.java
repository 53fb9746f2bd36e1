package io.evenkeel.bridge.internal.flux;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.util.Arrays;
import java.util.Properties;
import org.apache.storm.Config;
import org.apache.storm.generated.StormTopology;

/**
 * A YAML file, as the Flux in the user's jar reads and builds it. Flux is called by reflection: the
 * parent POM of {@code flux-core} cannot be resolved, so a dependency would break Evenkeel's build.
 */
public record FluxFile(String name, Config conf, StormTopology topology) {
  public static FluxFile read(FluxOptions options) throws IOException {
    try {
      Class<?> parser = flux("parser.FluxParser");
      Class<?> builder = flux("FluxBuilder");
      Class<?> definitionType = flux("model.TopologyDef");
      Class<?> contextType = flux("model.ExecutionContext");
      // Flux would end the JVM, or throw a NullPointerException.
      for (String file : Arrays.asList(options.file(), options.filter())) {
        if (options.resource() && file != null && parser.getResource(file) == null) {
          throw new FileNotFoundException(
              file + " (it is not on the class path; a resource's name starts with /)");
        }
      }
      // Without properties, Flux throws a NullPointerException at the first ${name}.
      Object properties =
          options.filter() == null
              ? new Properties()
              : parser
                  .getMethod("parseProperties", String.class, boolean.class)
                  .invoke(null, options.filter(), options.resource());
      Object definition =
          parser
              .getMethod(
                  options.resource() ? "parseResource" : "parseFile",
                  String.class,
                  boolean.class,
                  boolean.class,
                  Properties.class,
                  boolean.class)
              .invoke(null, options.file(), false, true, properties, options.envFilter());
      if (definition == null
          || !(definitionType.getMethod("getName").invoke(definition) instanceof String name)) {
        throw new IllegalArgumentException(options.file() + " gives the topology no name");
      }
      Config conf =
          (Config) builder.getMethod("buildConfig", definitionType).invoke(null, definition);
      Object context =
          contextType.getConstructor(definitionType, Config.class).newInstance(definition, conf);
      return new FluxFile(
          name,
          conf,
          (StormTopology) builder.getMethod("buildTopology", contextType).invoke(null, context));
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof IOException unread) {
        throw unread;
      }
      throw new IllegalArgumentException(
          "Flux cannot build " + options.file() + ": " + e.getCause(), e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "The topology's jar needs Flux: org.apache.storm:flux-core, of Storm 2.8. " + e, e);
    }
  }

  private static Class<?> flux(String name) throws ClassNotFoundException {
    return Class.forName("org.apache.storm.flux." + name);
  }
}

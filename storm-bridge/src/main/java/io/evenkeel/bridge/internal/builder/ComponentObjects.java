package io.evenkeel.bridge.internal.builder;

import java.io.Serializable;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import org.apache.storm.Thrift;
import org.apache.storm.generated.ComponentObject;
import org.apache.storm.topology.BasicBoltExecutor;
import org.apache.storm.topology.CheckpointTupleForwarder;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.topology.PersistentWindowedBoltExecutor;
import org.apache.storm.topology.StatefulBoltExecutor;
import org.apache.storm.topology.StatefulWindowedBoltExecutor;
import org.apache.storm.topology.WindowedBoltExecutor;
import org.apache.storm.utils.Utils;

/** The spouts and bolts in a built topology, as objects. */
final class ComponentObjects {
  /** What a builder puts around a user's bolt. Each keeps it in a field named {@code bolt}. */
  private static final List<Class<?>> WRAPPERS =
      List.of(
          CheckpointTupleForwarder.class,
          StatefulBoltExecutor.class,
          StatefulWindowedBoltExecutor.class,
          PersistentWindowedBoltExecutor.class,
          WindowedBoltExecutor.class,
          BasicBoltExecutor.class,
          DeclaredBolt.class);

  private ComponentObjects() {}

  static IComponent read(String id, ComponentObject object) {
    Object read =
        object.is_set_java_object()
            ? Thrift.instantiateJavaObject(object.get_java_object())
            : Utils.getSetComponentObject(object);
    if (!(read instanceof IRichBolt || read instanceof IRichSpout)) {
      throw new IllegalArgumentException(
          "'%s' is a balanced bolt or sends to one, so it must be an IRichBolt or an IRichSpout, not a %s"
              .formatted(id, read.getClass().getName()));
    }
    return (IComponent) read;
  }

  static ComponentObject serialized(Serializable component) {
    return ComponentObject.serialized_java(Utils.javaSerialize(component));
  }

  /** A bolt, and each that it wraps. The last is the one that the user wrote. */
  static List<Object> layers(Object bolt) {
    List<Object> layers = new ArrayList<>(List.of(bolt));
    if (WRAPPERS.contains(bolt.getClass())) {
      layers.addAll(layers(unwrap(bolt)));
    }
    return layers;
  }

  private static Object unwrap(Object bolt) {
    Class<?> holder =
        bolt instanceof WindowedBoltExecutor ? WindowedBoltExecutor.class : bolt.getClass();
    try {
      Field field = holder.getDeclaredField("bolt");
      field.setAccessible(true);
      return field.get(bolt);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "Evenkeel cannot find the bolt in this version of "
              + holder.getName()
              + ". It is made for Storm 2.8",
          e);
    }
  }
}

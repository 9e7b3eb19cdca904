// The lights, in the camera's directions: x right, y up, z towards the viewer.
const vec3 KEY = vec3(-0.42, 0.68, 0.60);
const vec3 FILL = vec3(0.82, -0.05, 0.57);

float lobe(vec3 way, vec3 light, float from, float to) {
  return smoothstep(from, to, dot(way, light));
}

float matt(vec3 normal, vec3 toEye) {
  float room = 0.37 + 0.11 * normal.y + 0.35 * max(dot(normal, toEye), 0.0);
  return room + 0.42 * max(dot(normal, KEY), 0.0) + 0.20 * max(dot(normal, FILL), 0.0);
}

// Returns the light that takes the surface's own colour, and that which stays white.
// The material is its shares of metal and of gloss.
vec2 lit(vec3 normal, vec3 toEye, vec2 material) {
  float facing = max(dot(normal, toEye), 0.0);
  vec3 mirrored = 2.0 * facing * normal - toEye;

  // A bright ceiling over a dark horizon, a large lamp for the key and a strip for the fill.
  float ceiling = smoothstep(-0.6, 0.1, mirrored.y);
  float horizon = 1.0 - smoothstep(0.0, 0.3, abs(mirrored.y + 0.78));
  float lamp = lobe(mirrored, KEY, 0.62, 0.99);
  float strip = lobe(mirrored, vec3(0.92, 0.33, -0.2), 0.70, 0.96);
  float walls = 0.64 + 0.20 * ceiling - 0.26 * horizon + 0.26 * mirrored.z * abs(mirrored.z);
  float grazing = (1.0 - facing) * (1.0 - facing) * (1.0 - facing);

  float own = mix(matt(normal, toEye), walls + 0.35 * strip + 0.3 * lamp, material.x);
  float white = 0.12 * strip + ceiling * (0.02 + 0.16 * grazing) + 0.27 * lamp * lamp;
  return vec2(own, material.y * white);
}

// A line's colour, multiplied by its opacity. One with no normal is not lit.
vec4 inked(vec4 colour, vec3 normal, vec3 toEye) {
  float light = dot(normal, normal) > 0.0 ? matt(normalize(normal), toEye) : 1.0;
  return vec4(colour.rgb * light, 1.0) * colour.a;
}

uniform mat4 X_CW;        // from the world to the camera
uniform mat4 projection;
uniform float inFront;    // 1 to show through whatever would hide it

vec3 towardsEye(vec3 p_C) {
  return projection[3][3] == 1.0 ? vec3(0.0, 0.0, 1.0) : normalize(-p_C);
}

vec4 projected(vec3 p_C) {
  vec4 clip = projection * vec4(p_C, 1.0);
  clip.z = mix(clip.z, 0.05 * clip.z - 0.945 * clip.w, inFront);
  return clip;
}

// The lights, in the camera's directions: x right, y up, z towards the viewer.
const vec3 KEY = vec3(-0.42, 0.68, 0.60);
const vec3 FILL = vec3(0.82, -0.05, 0.57);

float lobe(vec3 way, vec3 light, float from, float to) {
  return smoothstep(from, to, dot(way, light));
}

// Returns the room's light and the key's on the surface's own colour, then the same two in white.
// The material is its shares of metal and of gloss.
vec4 lit(vec3 normal, vec3 toEye, vec2 material) {
  float facing = max(dot(normal, toEye), 0.0);
  vec3 mirrored = 2.0 * facing * normal - toEye;
  float room = 0.40 + 0.13 * normal.y + 0.15 * max(dot(normal, FILL), 0.0) + 0.20 * facing;
  float key = 0.42 * max(dot(normal, KEY), 0.0);

  // A bright ceiling over a dark horizon, a large lamp for the key and a strip for the fill.
  float ceiling = smoothstep(-0.35, 0.25, mirrored.y);
  float horizon = 1.0 - smoothstep(0.0, 0.35, abs(mirrored.y + 0.5));
  float lamp = lobe(mirrored, KEY, 0.72, 0.98);
  float strip = lobe(mirrored, vec3(0.92, 0.33, -0.2), 0.70, 0.96);
  float walls = 0.56 + 0.30 * ceiling - 0.26 * horizon + 0.22 * mirrored.z * mirrored.z * mirrored.z;
  float grazing = pow(1.0 - facing, 3.0);

  vec2 own = mix(vec2(room, key), vec2(walls + 0.25 * strip, 0.42 * lamp), material.x);
  vec2 white = vec2(0.13 * strip + ceiling * (0.015 + 0.16 * grazing), 0.24 * lamp * lamp);
  return vec4(own, material.y * white);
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

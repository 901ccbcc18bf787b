// A 2 by 1 plate with a square hole. To make the test meshes again:
//   for v in 22 41; do gmsh -2 plate.geo -format msh$v -o plate-$v.msh; gmsh -2 plate.geo -format msh$v -bin -o plate-$v-binary.msh; done
//   gmsh -2 plate.geo -part 2 -setnumber Mesh.SaveParametric 1 -o plate-partitioned.msh
Mesh.MeshSizeMin = 0.5;
Mesh.FirstNodeTag = 100;
Point(1) = {0, 0, 0, 0.5}; Point(2) = {2, 0, 0, 0.5}; Point(3) = {2, 1, 0, 0.5}; Point(4) = {0, 1, 0, 0.5};
Point(5) = {0.5, 0.25, 0, 0.5}; Point(6) = {1, 0.25, 0, 0.5}; Point(7) = {1, 0.75, 0, 0.5}; Point(8) = {0.5, 0.75, 0, 0.5};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 5};
// The outer loop runs clockwise, and so do the triangles.
Curve Loop(1) = {-4, -3, -2, -1}; Curve Loop(2) = {5, 6, 7, 8};
Plane Surface(1) = {1, 2};
Physical Curve("outer rim") = {1, 2, -3, 4};
Physical Curve("hole") = {5, 6, 7, 8};
Physical Curve(77) = {4};
Physical Point("corner") = {1};
Physical Surface("plate") = {1};
Physical Surface("everything") = {1};

#!/usr/bin/env bats
# Headers of several lines, and patterns in lists of columns.

load common

# headed HEADER NAMES [CELL]: under these lines, whose last is as wide as a row, are 30 rows.  Each
# starts with CELL, an awk expression in i.  The columns have NAMES.
headed() {
    printf '%b\n' "$1" | awk -F, '{ print; width = NF } END {
        for (i = 0; i < 30; i++) {
            row = '"${3:-i}"'
            for (k = split(row, parts, ","); k < width; k++) row = row "," (k + 1) "." (i * k % 7 + 1)
            print row
        }
    }' >in.csv
    named "$2"
}

named() {
    tvseg-diff in.csv >out.tsv 2>notes.txt || { cat notes.txt && false; }
    same "$(head -n 1 out.tsv | tr '\t' ' ') / $(wc -l <out.tsv)" "$1 / 31"
}

fitted() { # OPTION...
    tvseg-fit -q -m lsq -n 1 "$@" | head -n 1 | tr '\t' '\n' | sed -n 's/^mean_//p' | xargs
}

DLC='scorer,net,net,net,net,net,net\nbodyparts,nose,nose,nose,tail,tail,tail\ncoords,x,y,likelihood,x,y,likelihood'

@test "DeepLabCut: one animal, several, one point, and three dimensions" {
    headed "$DLC" 'frame nose_x nose_y nose_likelihood tail_x tail_y tail_likelihood'
    same "$(fitted in.csv) / $(fitted out.tsv)" 'nose_x nose_y tail_x tail_y / nose_x nose_y tail_x tail_y'
    headed 'scorer,n,n,n,n\nindividuals,m1,m1,m2,m2\nbodyparts,ear,ear,ear,ear\ncoords,x,y,x,y' \
        'frame m1_ear_x m1_ear_y m2_ear_x m2_ear_y'
    headed 'scorer,n,n,n\nbodyparts,paw,paw,paw\ncoords,x,y,likelihood' 'frame paw_x paw_y paw_likelihood'
    headed 'scorer,n,n,n,n,n,n\nbodyparts,1,1,1,2,2,2\ncoords,x,y,z,x,y,z' 'frame 1_x 1_y 1_z 2_x 2_y 2_z'
    same "$(cat notes.txt)" ""
}

@test "the names of one line still choose columns, in pipes and models too" {
    headed "$DLC" 'frame nose_x nose_y nose_likelihood tail_x tail_y tail_likelihood'
    same "$(tvseg-fit -n 1 -y x_5 in.csv | values mean_x_5)" "$(tvseg-fit -n 1 -y tail_x in.csv | values mean_tail_x)"
    same "$(fitted -t coords -y x,likelihood_7 in.csv)" 'x likelihood_7'
    same "$(fitted -y x_5 out.tsv)" tail_x
    tvseg-fit -m lsq -n 1 -y x,y_6 in.csv | tvseg-cluster -k 1 | tvseg-model in.csv >model
    same "$(tvseg-decode model in.csv | values end)" 30
    sed s/tail/ear/g in.csv >other.csv
    tvseg-diff in.csv other.csv 2>&1 >/dev/null | grep 'no column "ear_x"; the columns are matched by their places'
}

@test "Vicon: padded or not, with one marker or more" {
    local axes='Frame,Sub Frame,X,Y,Z,X,Y,Z\n,,mm,mm,mm,mm,mm,mm'
    local names='Frame Sub Frame S:A_X S:A_Y S:A_Z S:B_X S:B_Y S:B_Z'
    headed "Trajectories,,,,,,,\n120,,,,,,,\n,,S:A,,,S:B,,\n$axes" "$names" 'i ",0"'
    same "$(fitted in.csv)" "${names#* * * }"
    headed "Trajectories\n120\n,,S:A,,,S:B,,,\n$axes" "$names" 'i ",0"'
    headed 'Trajectories,,,,\n120,,,,\n,,A,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm' 'Frame Sub Frame A_X A_Y A_Z' 'i ",0"'
    headed 'Devices\n1000\n,,P1,,P2,\nFrame,Sub Frame,Fx,Fy,Fx,Fy\n,,N,N,N,N' \
        'Frame Sub Frame P1_Fx P1_Fy P2_Fx P2_Fy' 'int(i / 10) "," i % 10'
}

@test "OptiTrack: markers, and rigid bodies" {
    local top='Format Version,1.23,Take Name,t1,Rate,120,Units,Meters,Space,Global\n'
    headed "$top\n,Type,Marker,Marker,Marker,Marker\n,Name,A,A,B,B\n,ID,1,1,2,2\n,,Position,Position,Position,Position
Frame,Time (Seconds),X,Y,X,Y" 'Frame Time (Seconds) A_X A_Y B_X B_Y' 'i "," i / 120'
    same "$(fitted in.csv)" 'A_X A_Y B_X B_Y'
    headed "$top\n,Type,Rigid Body,Rigid Body,Rigid Body,Rigid Body\n,Name,R,R,R,R\n,ID,9F,9F,9F,9F
,,Rotation,Rotation,Position,Mean Marker Error\nFrame,Time (Seconds),X,W,X," \
        'Frame Time (Seconds) R_Rotation_X R_Rotation_W R_Position_X R_Mean Marker Error' 'i "," i / 120'
}

@test "TRC: as wide as its settings, and with or without the last tabs" {
    local top='PathFileType,4,(X/Y/Z),a.trc\nDataRate,CameraRate,NumFrames,NumMarkers,Units,OrigDataRate,OrigDataStartFrame,OrigNumFrames
100,100,30,2,mm,100,1,30'
    local names='Frame# Time HEEL_X HEEL_Y HEEL_Z TOE_X TOE_Y TOE_Z'
    for tail in '' ',,' ',,,'; do
        headed "$top\nFrame#,Time,HEEL,,,TOE$tail\n,,X1,Y1,Z1,X2,Y2,Z2" "$names" 'i "," i / 100'
        sed -i -e 's/,/\t/g' -e '5s/$/\n/' -e '6,$s/$/\t/' in.csv
        named "$names"
    done
    headed "$top\nFrame#,Time,HEEL,,\n,,X1,Y1,Z1" 'Frame# Time HEEL_X HEEL_Y HEEL_Z' 'i "," i / 100'
}

@test "pandas: any levels over any index" {
    headed ',a,a,b\n,min,max,min' 'row a_min a_max b_min'
    headed ',a,b\n,mean,std' 'row a_mean b_std'
    headed ',a,a,b,b\n,0,1,0,1' 'row a_0 a_1 b_0 b_1'
    headed ',a,a\n,0,1\nt,,' 't a_0 a_1'
    headed 'sensor,a,a,b,b\naxis,0,1,0,1' 'row a_0 a_1 b_0 b_1'
    headed 'sensor,a,a,b,b\nstat,lo,hi,lo,hi' 'row a_lo a_hi b_lo b_hi'
    headed 'Price,Close,Open\nTicker,AAPL,AAPL' 'row Close_AAPL Open_AAPL' 'sprintf("2024-01-%02d", i + 1)'
    headed ',1,1,2\n,p,q,p' 'row 1_p 1_q 2_p'
    headed ',a,a,b\n,p,q,\nt,,,' 't a_p a_q b'
    headed ',,a,a\n,,lo,hi\nhost,t,,' 'host t a_lo a_hi' '"web," i'
    headed ',p,p,p,p\n,a,a,b,b\n,lo,hi,lo,hi\nday,,,,' 'day p_a_lo p_a_hi p_b_lo p_b_hi' 'sprintf("2024-01-%02d", i + 1)'
    headed 'a,a,b,b\nlo,hi,lo,hi' 'a_lo a_hi b_lo b_hi' 'i % 3'
}

@test "merged cells span their columns, but titles, settings and units name nothing" {
    headed 'Survey,,,,,\n,Left,,Right,,\ntime,p,q,p,q,label' 'time Left_p Left_q Right_p Right_q label'
    headed 'Site,Berlin,,\ntime,x,y,z' 'time x y z'
    headed 'Station,A,A\ntime,temp,rain' 'time temp rain'
    headed ',a,b\n,kg,mm' 'row a b'
    headed 'time,a,a\ns,kg,mm' 'time a a_3'
    printf 't,a,a\n1,oops,2\n2,3,4\n' >in.csv
    refuses 1 '"oops" is not a number' tvseg-diff in.csv
}

@test "patterns choose columns" {
    headed "$DLC" 'frame nose_x nose_y nose_likelihood tail_x tail_y tail_likelihood'
    same "$(fitted -y '*_x' in.csv)" 'nose_x tail_x'
    same "$(fitted -y 'TAIL_?,*_[xz]' in.csv)" 'tail_x tail_y nose_x'
    same "$(fitted -t 'fr*' -y '*a*' in.csv)" 'tail_x tail_y tail_likelihood'
    refuses 2 'no column "*_z"' tvseg-fit -y '*_z' in.csv
    headed 't,a*,ab,T [C]' 't a* ab T [C]'
    same "$(fitted -y 'a*,T [C]' in.csv)" 'a* T [C]'
}
